<?xml version="1.0" encoding="utf-8"?>
<nta>
	<declaration>// A game with costs. The courier picks the vehicle, and the traffic decides how long the trip takes.
const int DEADLINE = 10;
clock time;</declaration>
	<template>
		<name>Courier</name>
		<declaration>clock x;</declaration>
		<location id="id0" x="0" y="0">
			<name x="-25" y="-34">depot</name>
		</location>
		<location id="id1" x="272" y="-102">
			<name x="247" y="-136">bike</name>
			<label kind="invariant" x="212" y="-85">x &lt;= 12 &amp;&amp; cost' == 1</label>
		</location>
		<location id="id2" x="272" y="102">
			<name x="247" y="68">van</name>
			<label kind="invariant" x="212" y="119">x &lt;= 8 &amp;&amp; cost' == 2</label>
		</location>
		<location id="id3" x="544" y="0">
			<name x="519" y="-34">delivered</name>
		</location>
		<init ref="id0"/>
		<transition>
			<source ref="id0"/>
			<target ref="id1"/>
			<label kind="assignment" x="51" y="-68">x = 0</label>
		</transition>
		<transition>
			<source ref="id0"/>
			<target ref="id2"/>
			<label kind="assignment" x="51" y="34">x = 0, cost += 4</label>
		</transition>
		<transition controllable="false">
			<source ref="id1"/>
			<target ref="id3"/>
			<label kind="guard" x="323" y="-68">x &gt;= 9</label>
		</transition>
		<transition controllable="false">
			<source ref="id2"/>
			<target ref="id3"/>
			<label kind="guard" x="323" y="34">x &gt;= 3</label>
		</transition>
	</template>
	<system>system Courier;</system>
	<queries>
		<query>
			<formula>control: A&lt;&gt; Courier.delivered</formula>
			<comment>The bike costs at most 12, and the van up to 4 + 2 * 8.</comment>
		</query>
		<query>
			<formula>control: A&lt;&gt; Courier.delivered &amp;&amp; time &lt;= DEADLINE</formula>
			<comment>Only the van is sure to be in time: 20.</comment>
		</query>
		<query>
			<formula>control_t*(DEADLINE, 0): A&lt;&gt; Courier.delivered</formula>
			<comment>The van takes at most 8.</comment>
		</query>
		<query>
			<formula>E&lt;&gt; Courier.delivered</formula>
			<comment>With luck, the bike costs 9.</comment>
		</query>
	</queries>
</nta>
