"""Runs wtgc and OR-Tools CP-SAT on scheduling problems, and prints Markdown tables. It needs `pip install ortools`."""

import argparse
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import baseline
import models
from baseline import Bounds
from harness import head, row, solve
from problems import Landing, Shop, random_landing, random_shop, read_landing, read_shop

SEED = 1
SHOPS = [(6, 6), (10, 5), (20, 5), (30, 5), (8, 8), (10, 10), (15, 15)]
LANDINGS = [(10, 1), (20, 1), (40, 1), (10, 2), (20, 2), (20, 3)]
STYLED_SHOPS = [(6, 6), (10, 5), (20, 5)]
MOST_RUNWAYS = 4


@dataclass
class Bench:
    binary: str
    seconds: float
    threads: int

    def wtgc(self, text: str) -> Bounds:
        report, taken = solve(self.binary, text, "--timeout", str(self.seconds), "--threads", str(self.threads))
        return Bounds(float(report["value"]["lower"]), float(report["value"]["upper"]), taken)

    def compare(self, problem: Shop | Landing) -> Bounds:
        """Prints a row, and returns what the two have proved together."""
        ours = self.wtgc(models.with_variables(problem) if isinstance(problem, Shop) else models.of_landing(problem))
        theirs = baseline.solve(problem, self.seconds, self.threads)
        both = agreed(problem.name, [ours, theirs])
        row(problem.name, interval(both), outcome(ours), outcome(theirs))
        return both


def agreed(name: str, all_bounds: list[Bounds]) -> Bounds:
    lower, upper = max(bounds.lower for bounds in all_bounds), min(bounds.upper for bounds in all_bounds)
    if lower > upper:
        raise SystemExit(f"{name}: the bounds contradict each other: {all_bounds}")
    return Bounds(lower, upper, 0)


def interval(bounds: Bounds) -> str:
    return f"{bounds.upper:.0f}" if bounds.lower == bounds.upper else f"[{bounds.lower:.0f}, {bounds.upper:.0f}]"


def outcome(bounds: Bounds) -> str:
    return f"{bounds.seconds:.2f} s" if bounds.lower == bounds.upper else interval(bounds)


def generated() -> Iterator[Shop | Landing]:
    yield from (random_shop(SEED, *size) for size in SHOPS)
    yield from (random_landing(SEED, *size) for size in LANDINGS)


def compare_files(bench: Bench, folder: Path) -> None:
    """Landings get one more runway until no plane misses its target."""
    paths = sorted(folder.glob("*.txt"))
    for path in paths:
        if not path.name.startswith("airland"):
            bench.compare(read_shop(path))
    for path in paths:
        for runways in range(1, MOST_RUNWAYS + 1) if path.name.startswith("airland") else []:
            if bench.compare(read_landing(path, runways)).upper == 0:
                break


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("folder", nargs="?", type=Path, help="OR-Library files: airland*.txt, and a job shop a file")
    parser.add_argument("--seconds", type=float, default=10, help="the limit of each run")
    parser.add_argument("--threads", type=int, default=os.cpu_count() or 1)
    arguments = parser.parse_args()
    bench = Bench(arguments.binary, arguments.seconds, arguments.threads)
    print(f"A time is that to a proved optimum. Bounds are those after {bench.seconds:g} s. Threads: {bench.threads}.")
    head("Generated", "Optimum", "wtgc", "CP-SAT")
    for problem in generated():
        bench.compare(problem)
    head("Modelled with", *models.SHOP_STYLES)
    for shop in (random_shop(SEED, *size) for size in STYLED_SHOPS):
        runs = [bench.wtgc(style(shop)) for style in models.SHOP_STYLES.values()]
        agreed(shop.name, runs)
        row(shop.name, *map(outcome, runs))
    if arguments.folder:
        head("OR-Library", "Optimum", "wtgc", "CP-SAT")
        compare_files(bench, arguments.folder)


if __name__ == "__main__":
    main()
