"""Job shops and aircraft landings: random ones, and those of the OR-Library's files."""

import random
import re
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Shop:
    """Job `j` does its step `k` on `machines[j][k]`, for `times[j][k]`. The makespan is minimised."""

    name: str
    machines: list[list[int]]
    times: list[list[int]]


@dataclass
class Plane:
    earliest: int
    target: int
    latest: int
    early_rate: int
    late_rate: int
    kind: int


@dataclass
class Landing:
    """Planes on one runway keep the separation of their kinds. The penalties for missed targets are minimised."""

    name: str
    planes: list[Plane]
    separation: list[list[int]]
    runways: int


def random_shop(seed: int, jobs: int, machines: int) -> Shop:
    """Each job visits each machine once, in a random order, for 1 to 99 units."""
    draw = random.Random(seed)
    orders = [draw.sample(range(machines), machines) for _ in range(jobs)]
    times = [[draw.randint(1, 99) for _ in range(machines)] for _ in range(jobs)]
    return Shop(f"shop {jobs} × {machines}", orders, times)


def random_landing(seed: int, count: int, runways: int) -> Landing:
    """Light and heavy planes, which come a little faster than the runways can take them."""
    draw = random.Random(seed)
    planes = []
    for _ in range(count):
        target, kind = 100 + draw.randrange(9 * count // runways), draw.randrange(2)
        rate = draw.randint(1, 3) * (10 if kind else 5)
        planes.append(Plane(target - draw.randint(10, 60), target, target + 400, rate, rate + draw.randint(0, 5), kind))
    return Landing(f"{count} planes, {plural(runways)}", planes, [[6, 8], [12, 8]], runways)


def plural(runways: int) -> str:
    return "1 runway" if runways == 1 else f"{runways} runways"


def numbers_in(path: Path) -> list[int]:
    return [int(float(word)) for word in re.sub("#.*", "", path.read_text()).split()]


def read_shop(path: Path) -> Shop:
    """The counts of jobs and steps, and then a machine and a time for each step of each job."""
    jobs, steps, *rest = numbers_in(path)
    rows = [rest[2 * steps * job : 2 * steps * (job + 1)] for job in range(jobs)]
    return Shop(path.stem, [row[::2] for row in rows], [row[1::2] for row in rows])


def read_landing(path: Path, runways: int) -> Landing:
    """The models remember only the last landing on a runway, so the separations must obey the triangle inequality."""
    count, _, *rest = numbers_in(path)
    rows = [rest[(6 + count) * plane : (6 + count) * (plane + 1)] for plane in range(count)]
    gaps, everyone = [row[6:] for row in rows], range(count)
    pairs = [(p, q) for p in everyone for q in everyone if p != q]
    if any(gaps[p][q] > gaps[p][r] + gaps[r][q] for p, q in pairs for r in everyone if r not in (p, q)):
        raise ValueError(f"{path.name}: the separations break the triangle inequality")

    def are_alike(p: int, q: int) -> bool:
        others = (r for r in everyone if r not in (p, q))
        return gaps[p][q] == gaps[q][p] and all(gaps[p][r] == gaps[q][r] and gaps[r][p] == gaps[r][q] for r in others)

    first_alike = [next(q for q in everyone if are_alike(p, q)) for p in everyone]
    firsts = sorted(set(first_alike))
    kinds = [firsts.index(first) for first in first_alike]
    separation = [[0] * len(firsts) for _ in firsts]
    for p, q in pairs:
        separation[kinds[p]][kinds[q]] = gaps[p][q]
    planes = [Plane(row[1], row[2], row[3], row[4], row[5], kind) for row, kind in zip(rows, kinds, strict=True)]
    return Landing(f"{path.stem}, {plural(runways)}", planes, separation, runways)
