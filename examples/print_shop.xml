<?xml version="1.0" encoding="utf-8"?>
<nta>
	<declaration>// Three jobs share two printers. The fast one costs 5 for a page, and the slow one 2.
const int DEADLINE = 8;
typedef int[0,2] job_t;
typedef int[0,1] printer_t;
typedef struct { int minutes; int price; } model_t;

const int PAGES[job_t] = {2, 3, 4};
// The minutes for a page, and the price of a minute.
const model_t PRINTER[printer_t] = {{1, 5}, {2, 1}};

bool busy[printer_t];
clock time;</declaration>
	<template>
		<name>Job</name>
		<parameter>const job_t id</parameter>
		<declaration>clock x;
printer_t used;

int duration() { return PAGES[id] * PRINTER[used].minutes; }

void take(printer_t p) {
    busy[p] = true;
    used = p;
    x = 0;
}</declaration>
		<location id="id0" x="0" y="0">
			<name x="-25" y="-34">waiting</name>
		</location>
		<location id="id1" x="272" y="0">
			<name x="247" y="-34">printing</name>
			<label kind="invariant" x="212" y="17">x &lt;= duration() &amp;&amp; cost' == PRINTER[used].price</label>
		</location>
		<location id="id2" x="612" y="0">
			<name x="587" y="-34">done</name>
		</location>
		<init ref="id0"/>
		<transition>
			<source ref="id0"/>
			<target ref="id1"/>
			<label kind="select" x="51" y="-51">p : printer_t</label>
			<label kind="guard" x="51" y="-34">!busy[p]</label>
			<label kind="assignment" x="51" y="-17">take(p)</label>
		</transition>
		<transition>
			<source ref="id1"/>
			<target ref="id2"/>
			<label kind="guard" x="357" y="-34">x == duration()</label>
			<label kind="assignment" x="357" y="-17">busy[used] = false, used = 0</label>
		</transition>
	</template>
	<system>system Job;</system>
	<queries>
		<query>
			<formula>E&lt;&gt; forall (j : job_t) Job(j).done</formula>
			<comment>All on the slow printer: 18. With --minimize time, the job of 3 pages goes there alone: 6.</comment>
		</query>
		<query>
			<formula>E&lt;&gt; time &lt;= DEADLINE &amp;&amp; forall (j : job_t) Job(j).done</formula>
			<comment>The slow printer has time for 4 pages: 4 * 2 + 5 * 5 = 33.</comment>
		</query>
		<query>
			<formula>A[] (sum (j : job_t) Job(j).printing) &lt;= 2</formula>
			<comment>No printer is shared.</comment>
		</query>
	</queries>
</nta>
