"""Runs wtgc on games for two players, by default and on the whole product, and prints a Markdown table."""

import argparse
import re
import sys
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "scheduling"))

from harness import head, row, solve  # noqa: E402
from problems import random_shop  # noqa: E402

NETWORKS = HERE.parents[1] / "tests" / "networks"
SEED = 1


def filled(path: Path, **constants: object) -> str:
    text = path.read_text()
    for name, value in constants.items():
        text, count = re.subn(rf"const {name} = [^;]*;", f"const {name} = {value};", text)
        if count != 1:
            raise ValueError(f"{path.name} has no constant {name}")
    return text


def games() -> Iterator[tuple[str, str]]:
    """Each with its name."""
    for jobs, machines, power in [(4, 4, 0), (6, 6, 0), (10, 5, 0), (4, 4, 1), (6, 6, 1)]:
        shop = random_shop(SEED, jobs, machines)
        text = filled(NETWORKS / "uncertain_shop.wtg", MACHINE=shop.machines, TIME=shop.times, POWER=power)
        yield f"uncertain {shop.name}, {'energy' if power else 'time'}", text
    processors = {"LIMIT": [[2, 3], [5, 7], [3, 4]], "IDLE": [0.01, 0.02, 0.01], "ACTIVE": [0.09, 0.03, 0.05]}
    for goal, energy in [("time", "false"), ("energy", "true")]:
        text = filled(NETWORKS / "processors.wtg", FAULTS=3, ENERGY=energy, **processors)
        yield f"3 processors with 3 faults each, {goal}", text
    for trains in [4, 6, 10]:
        yield f"{trains} trains, time", filled(NETWORKS / "train_gate.wtg", TRAINS=trains)
    for trains in [3, 4]:
        yield f"{trains} trains, delays", filled(NETWORKS / "train_gate.wtg", TRAINS=trains, BASE=0, DELAY=1)
    yield "production cell, 10 plates", filled(HERE / "production_cell.wtg")
    yield "the same, lost", filled(HERE / "production_cell.wtg", PATIENCE=1)


def number(text: str) -> Fraction | float:
    return float(text) if "inf" in text else Fraction(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--seconds", type=float, default=5, help="the limit of each run")
    arguments = parser.parse_args()
    print(f"A time is that to the exact value. Bounds are those after {arguments.seconds:g} s.")
    head("Game", "Value", "One thread", "Two threads", "`--method iterate`, two threads")
    for name, text in games():
        cells, lowers, uppers = [], [], []
        for options in [["--threads", "1"], ["--threads", "2"], ["--threads", "2", "--method", "iterate"]]:
            report, seconds = solve(arguments.binary, text, "--timeout", str(arguments.seconds), *options)
            lowers.append(report["value"]["lower"])
            uppers.append(report["value"]["upper"])
            cells.append(f"{seconds:.2f} s" if lowers[-1] == uppers[-1] else f"[{lowers[-1]}, {uppers[-1]}]")
        lower, upper = max(lowers, key=number), min(uppers, key=number)
        if number(lower) > number(upper):
            raise SystemExit(f"{name}: the bounds contradict each other: {cells}")
        row(name, lower if lower == upper else f"[{lower}, {upper}]", *cells)


if __name__ == "__main__":
    main()
