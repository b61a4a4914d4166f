"""Runs wtgc and the baseline as whole processes, and measures them."""

import json
import resource
import subprocess
import tempfile
import time
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path

from games import Game

HERE = Path(__file__).resolve().parent
SCRATCH = tempfile.TemporaryDirectory()
LIMIT_SECONDS = 60


@dataclass
class Run:
    output: str
    seconds: float
    processor_seconds: float
    is_answered: bool

    @property
    def exact_value(self) -> str | None:
        value = json.loads(self.output)["value"]
        return str(value["upper"]) if value["exact"] else None


def saved(game: Game) -> Path:
    path = Path(SCRATCH.name) / "game.wtg"
    path.write_text(game.as_model())
    return path


def processor_seconds() -> float:
    """Of all the children that have ended."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def once(command: list[str], text: str | None = None) -> Run:
    began, used = time.perf_counter(), processor_seconds()
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    return Run(done.stdout, time.perf_counter() - began, processor_seconds() - used, done.returncode == 0)


def in_turns(commands: list[list[str]], runs: int, seconds: float, text: str | None = None) -> list[Run]:
    """The fastest run of each command. They take turns, so that a slow minute hits all of them.

    There are so many rounds, or fewer once they have taken so many seconds.
    """
    rounds: list[list[Run]] = []
    while not rounds or (len(rounds) < runs and sum(run.seconds for turn in rounds for run in turn) < seconds):
        rounds.append([once(command, text) for command in commands])
    return [min(own, key=lambda run: run.seconds) for own in zip(*rounds, strict=True)]


def best_of(command: list[str], runs: int, text: str | None = None) -> Run:
    return in_turns([command], runs, 10, text)[0]


@dataclass
class Wtgc:
    binary: str

    def command(self, model: Path, *flags: str, limit: int = LIMIT_SECONDS) -> list[str]:
        return [self.binary, str(model), "--json", "--timeout", str(limit), *flags]

    def time(self, model: Path, *flags: str, runs: int = 5) -> Run:
        return best_of(self.command(model, *flags), runs)

    def megabytes(self, model: Path, *flags: str) -> float:
        """The peak of resident memory. GNU time measures it, since a child of Python would count Python's too."""
        report = Path(SCRATCH.name) / "memory"
        best_of(["/usr/bin/time", "-f", "%M", "-o", str(report), *self.command(model, *flags)], runs=1)
        return int(report.read_text().split()[-1]) / 1024


@cache
def baseline_binary() -> str:
    built, source = Path(SCRATCH.name) / "polyhedra", HERE / "baseline" / "polyhedra.cpp"
    subprocess.run(["g++", "-O2", "-std=c++17", "-o", built, source, "-lppl", "-lgmpxx", "-lgmp"], check=True)
    return str(built)


def baseline(game: Game) -> tuple[str, float]:
    """The exact value and the seconds. The baseline reads integers, so it spends nothing on parsing."""
    run = best_of([baseline_binary(), "5000"], runs=3, text=game.as_integers())
    verdict, value = run.output.split()
    if verdict != "exact":
        raise RuntimeError("the baseline reached no fixpoint")
    return value if "inf" in value else str(Fraction(value)), run.seconds
