"""The problems as models, the job shop in several styles."""

from collections.abc import Callable
from xml.sax.saxutils import escape

from problems import Landing, Shop


def shop_constants(shop: Shop) -> str:
    return f"""const MACHINE = {shop.machines};
const TIME = {shop.times};
const JOBS = len(TIME);
const STEPS = len(TIME[0]);
const MACHINES = {1 + max(map(max, shop.machines))};
rate 1;
"""


def jobs(take: str, give: str) -> str:
    return f"""automaton Job[j in 0..JOBS - 1] {{
    clock x;
    initial waiting[0];
    for k in 0..STEPS - 1 {{
        min waiting[k];
        min running[k] invariant x <= TIME[j][k];
        waiting[k] -> running[k] {take} reset x;
        running[k] -> waiting[k + 1] when x == TIME[j][k] {give};
    }}
    min waiting[STEPS];
}}
target finished when forall(j in 0..JOBS - 1: Job[j].waiting[STEPS]);
"""


def with_variables(shop: Shop) -> str:
    busy = "busy[MACHINE[j][k]]"
    declaration = "var busy[MACHINES]: bool = false;\n"
    return shop_constants(shop) + declaration + jobs(f"when !{busy} set {busy} = true", f"set {busy} = false")


def with_automata(shop: Shop) -> str:
    machines = """sync take[MACHINES];
sync give[MACHINES];
automaton Machine[m in 0..MACHINES - 1] {
    min idle;
    min busy;
    initial idle;
    idle -> busy sync take[m]?;
    busy -> idle sync give[m]?;
}
"""
    return shop_constants(shop) + machines + jobs("sync take[MACHINE[j][k]]!", "sync give[MACHINE[j][k]]!")


def with_arrays(shop: Shop) -> str:
    return f"""{shop_constants(shop)}
clock x[JOBS];
var busy[MACHINES]: bool = false;
var step[JOBS]: 0..STEPS = 0;
var runs[JOBS]: bool = false;
min shop invariant forall(j in 0..JOBS - 1: !runs[j] || x[j] <= TIME[j][step[j]]);
target finished;
initial shop;
for j in 0..JOBS - 1 {{
    shop -> shop when step[j] < STEPS && !runs[j] && !busy[MACHINE[j][step[j]]]
        reset x[j] set runs[j] = true, busy[MACHINE[j][step[j]]] = true;
    shop -> shop when runs[j] && x[j] == TIME[j][step[j]]
        set runs[j] = false, busy[MACHINE[j][step[j]]] = false, step[j] = step[j] + 1;
}}
shop -> finished when forall(j in 0..JOBS - 1: step[j] == STEPS);
"""


def for_uppaal(shop: Shop) -> str:
    """One template with a counter of steps, whose cost is the time."""

    def table(rows: list[list[int]]) -> str:
        return str(rows).replace("[", "{").replace("]", "}")

    def label(kind: str, text: str) -> str:
        return f'<label kind="{kind}">{escape(text)}</label>'

    def edge(source: str, target: str, guard: str, update: str) -> str:
        labels = label("guard", guard) + label("assignment", update)
        return f'<transition><source ref="{source}"/><target ref="{target}"/>{labels}</transition>'

    count, steps = len(shop.times), len(shop.times[0])
    return f"""<nta>
<declaration>typedef int[0, {count - 1}] job_t;
const int MACHINE[{count}][{steps}] = {table(shop.machines)};
const int TIME[{count}][{steps}] = {table(shop.times)};
bool busy[{1 + max(map(max, shop.machines))}];</declaration>
<template><name>Job</name><parameter>const job_t j</parameter>
<declaration>clock x; int k;</declaration>
<location id="w"><name>waiting</name></location>
<location id="r"><name>running</name>{label("invariant", "x <= TIME[j][k]")}</location>
<init ref="w"/>
{edge("w", "r", f"k < {steps} && !busy[MACHINE[j][k]]", "x = 0, busy[MACHINE[j][k]] = true")}
{edge("r", "w", "x == TIME[j][k]", "busy[MACHINE[j][k]] = false, k++")}
</template>
<template><name>Meter</name>
<location id="m">{label("invariant", "cost' == 1")}</location><init ref="m"/></template>
<system>system Job, Meter;</system>
<queries><query><formula>E&lt;&gt; forall (j : job_t) Job(j).k == {steps}</formula></query></queries>
</nta>
"""


SHOP_STYLES: dict[str, Callable[[Shop], str]] = {
    "locks as variables": with_variables,
    "machines as automata": with_automata,
    "one automaton with arrays": with_arrays,
    "UPPAAL XML": for_uppaal,
}


def of_landing(landing: Landing) -> str:
    planes = landing.planes
    return f"""const EARLIEST = {[plane.earliest for plane in planes]};
const TARGET = {[plane.target for plane in planes]};
const LATEST = {[plane.latest for plane in planes]};
const EARLY = {[plane.early_rate for plane in planes]};
const LATE = {[plane.late_rate for plane in planes]};
const KIND = {[plane.kind for plane in planes]};
const SEPARATION = {landing.separation};
const KINDS = len(SEPARATION);
clock now;
sync land[KINDS];
automaton Runway[r in 1..{landing.runways}] {{
    clock since;
    var last: -1..KINDS - 1 = -1;
    min open;
    initial open;
    for k in 0..KINDS - 1 {{
        open -> open when last < 0 || since >= SEPARATION[last][k] sync land[k]? reset since set last = k;
    }}
}}
automaton Plane[p in 0..len(TARGET) - 1] {{
    min approaching invariant now <= TARGET[p];
    min early rate EARLY[p] invariant now <= TARGET[p];
    min late rate LATE[p] invariant now <= LATEST[p];
    min done;
    initial approaching;
    approaching -> early when now >= EARLIEST[p] sync land[KIND[p]]!;
    early -> done when now == TARGET[p];
    approaching -> late when now == TARGET[p];
    late -> done sync land[KIND[p]]!;
}}
target landed when forall(p in 0..len(TARGET) - 1: Plane[p].done);
"""
