"""Prints the solver's tables of docs/performance.md.

Without a name it prints all of them but `largest`, which takes many minutes. With `--beside` it prints `against` and
`clocks` instead, which run another build in turns with this one.
"""

import argparse
import statistics
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path

from games import Shape, generate
from measure import HERE, LIMIT_SECONDS, Wtgc, baseline, in_turns, saved

MODELS = HERE.parent.parent / "tests" / "models"
Rows = Iterator[list[str]]

BESIDE_THE_BASELINE: list[Shape] = [
    ("layers", 1, 6, 2, 10),
    ("layers", 1, 12, 2, 10),
    ("layers", 1, 12, 2, 1000),
    ("layers", 1, 3, 3, 10),
    ("layers", 1, 1000, 1, 100),
    ("loops", 1, 6, 2, 10),
    ("loops", 1, 8, 2, 100),
    ("loops", 1, 300, 1, 100),
    ("untimed", 1, 2000, 0, 100),
]
HARDER: list[Shape] = [
    ("layers", 1, 24, 2, 1000),
    ("layers", 1, 4, 3, 10),
    ("layers", 1, 6, 3, 10),
    ("layers", 1, 3, 4, 10),
    ("loops", 1, 12, 2, 100),
    ("loops", 1, 3, 3, 10),
    ("loops", 1, 4, 3, 10),
    ("untimed", 1, 250_000, 0, 100),
]
TO_SCALE: list[Shape] = [("untimed", 1, 25_000, 0, 100), ("layers", 1, 3000, 1, 100), ("loops", 1, 3000, 1, 100)]
FOR_THREADS: list[Shape] = [
    ("layers", 1, 1500, 2, 1000),
    ("layers", 1, 40, 3, 100),
    ("layers", 2, 12, 4, 100),
    ("loops", 1, 300, 2, 100),
    ("loops", 1, 12, 3, 100),
]
MANY_CLOCKS: list[Shape] = [
    ("layers", 1, 40, 3, 100),
    ("layers", 1, 160, 3, 100),
    ("layers", 2, 12, 4, 100),
    ("layers", 1, 12, 4, 100),
    ("layers", 1, 10, 5, 100),
]
MODEL_RUNS = [
    "ride_sharing.wtg",
    "thirds.wtg",
    "task_graph.wtg",
    "task_graph.wtg -D ENERGY=true",
    "task_graph.wtg -D FAULTS=1",
    "task_graph.wtg -D FAULTS=1 -D ENERGY=true",
    "task_graph.wtg -D FAULTS=3",
    "task_graph.wtg -D FAULTS=1 -D LIMIT=[[21,32],[53,71]]",
    "task_graph.wtg -D FAULTS=1 -D LIMIT=[[2000,3000],[5000,7000]]",
    *(f"halving.wtg --approx 1e-{digits}" for digits in (3, 6, 9, 12)),
]


def name(shape: Shape) -> str:
    return f"`{' '.join(map(str, shape))}`"


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.1f} ms"


def against_baseline(wtgc: Wtgc) -> Rows:
    yield ["Game", "Baseline", "wtgc", "Ratio"]
    ratios = []
    for shape in BESIDE_THE_BASELINE:
        game = generate(shape)
        (expected, seconds), run = baseline(game), wtgc.time(saved(game))
        if run.exact_value != expected:
            raise RuntimeError(f"{shape}: wtgc says {run.exact_value}, the baseline {expected}")
        ratios.append(seconds / run.seconds)
        yield [name(shape), duration(seconds), duration(run.seconds), f"{ratios[-1]:.0f}"]
    yield ["geometric mean", "", "", f"{statistics.geometric_mean(ratios):.0f}"]


def hard(wtgc: Wtgc) -> Rows:
    yield ["Game", "Exact value", "Time", "Memory"]
    for shape in HARDER:
        model = saved(generate(shape))
        run = wtgc.time(model)
        yield [name(shape), run.exact_value or "none", duration(run.seconds), f"{wtgc.megabytes(model):.0f} MB"]


def scaling(wtgc: Wtgc) -> Rows:
    yield ["Game", "Time", "At ten times the size", "Ratio of times", "Ratio of memory"]
    for family, seed, size, clocks, bound in TO_SCALE:
        seconds, memory = [], []
        for factor in (1, 10):
            model = saved(generate((family, seed, size * factor, clocks, bound)))
            seconds.append(wtgc.time(model).seconds)
            memory.append(wtgc.megabytes(model))
        ratios = [f"{large / small:.1f}" for small, large in (seconds, memory)]
        yield [name((family, seed, size, clocks, bound)), *map(duration, seconds), *ratios]


def threads(wtgc: Wtgc) -> Rows:
    yield ["Game", "One thread", "Two threads", "Ratio"]
    for shape in FOR_THREADS:
        model = saved(generate(shape))
        one, two = in_turns([wtgc.command(model, "--threads", count) for count in "12"], runs=5, seconds=15)
        if one.output != two.output:
            raise RuntimeError(f"{shape}: the output depends on the number of threads")
        yield [name(shape), duration(one.seconds), duration(two.seconds), f"{one.seconds / two.seconds:.2f}"]


def models(wtgc: Wtgc) -> Rows:
    yield ["Model and flags", "Time", "Memory"]
    for words in MODEL_RUNS:
        file, *flags = words.split()
        run = wtgc.time(MODELS / file, *flags, runs=20)
        time = duration(run.seconds) if run.is_answered else "no answer"
        yield [f"`{words}`", time, f"{wtgc.megabytes(MODELS / file, *flags):.0f} MB"]


def largest(wtgc: Wtgc) -> Rows:
    """Doubles the size until a minute is not enough, or the model has about a million edges."""
    yield ["Clocks", "Game", "Locations", "Edges", "Time"]
    for clocks, first_size in [(1, 25_000), (2, 1000), (3, 20), (4, 6), (5, 5)]:
        best = [str(clocks), "none", "", "", ""]
        for size in (first_size << doublings for doublings in range(8) if first_size << doublings <= 100_000):
            game = generate(shape := ("layers", 1, size, clocks, 100))
            run = wtgc.time(saved(game), runs=1)
            if not run.is_answered:
                break
            best = [str(clocks), name(shape), f"{len(game.locations):,}", f"{len(game.edges):,}", duration(run.seconds)]
        yield best


def side_by_side(wtgc: Wtgc, other: Wtgc, cases: Iterator[tuple[str, Path, list[str]]]) -> Rows:
    yield ["Game", "The other build", "This build", "Ratio", "Ratio of processor time"]
    for label, model, flags in cases:
        commands = [build.command(model, *flags, limit=2 * LIMIT_SECONDS) for build in (other, wtgc)]
        theirs, ours = in_turns(commands, runs=20, seconds=5)
        if not (theirs.is_answered and ours.is_answered):
            yield [
                label,
                *(duration(run.seconds) if run.is_answered else "no answer" for run in (theirs, ours)),
                "",
                "",
            ]
            continue
        if len({theirs.exact_value, ours.exact_value} - {None}) > 1:
            raise RuntimeError(f"{label}: this build says {ours.exact_value}, the other {theirs.exact_value}")
        ratios = [theirs.seconds / ours.seconds, theirs.processor_seconds / ours.processor_seconds]
        yield [label, duration(theirs.seconds), duration(ours.seconds), *(f"{ratio:.2f}" for ratio in ratios)]


def generated(shapes: list[Shape]) -> Iterator[tuple[str, Path, list[str]]]:
    return ((name(shape), saved(generate(shape)), []) for shape in shapes)


def against_other(wtgc: Wtgc, other: Wtgc) -> Rows:
    """The games and models of the other tables, but for the largest and those of `clocks`."""
    shapes = [shape for shape in BESIDE_THE_BASELINE + HARDER + TO_SCALE + FOR_THREADS if shape not in MANY_CLOCKS]
    files = ((f"`{words}`", MODELS / words.split()[0], words.split()[1:]) for words in MODEL_RUNS)
    return side_by_side(wtgc, other, chain(generated(shapes), files))


def many_clocks(wtgc: Wtgc, other: Wtgc) -> Rows:
    return side_by_side(wtgc, other, generated(MANY_CLOCKS))


TABLES: dict[str, Callable[[Wtgc], Rows]] = {
    "baseline": against_baseline,
    "hard": hard,
    "scaling": scaling,
    "threads": threads,
    "models": models,
    "largest": largest,
}
COMPARISONS: dict[str, Callable[[Wtgc, Wtgc], Rows]] = {"against": against_other, "clocks": many_clocks}


def show(rows: Rows) -> None:
    for index, row in enumerate(rows):
        print(f"| {' | '.join(row)} |" + ("" if index else "\n" + "|---" * len(row) + "|"), flush=True)
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wtgc", type=Wtgc)
    parser.add_argument("tables", nargs="*", metavar="table", help=", ".join([*TABLES, *COMPARISONS]))
    parser.add_argument("--beside", type=Wtgc, metavar="OTHER", help="another build of wtgc")
    options = parser.parse_intermixed_args()
    for table in options.tables:
        if table not in TABLES and not (options.beside and table in COMPARISONS):
            parser.error(f"`{table}` needs --beside" if table in COMPARISONS else f"there is no table `{table}`")
    usual = COMPARISONS if options.beside else [table for table in TABLES if table != "largest"]
    for table in options.tables or usual:
        show(TABLES[table](options.wtgc) if table in TABLES else COMPARISONS[table](options.wtgc, options.beside))


if __name__ == "__main__":
    main()
