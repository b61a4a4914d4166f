"""The same problems for OR-Tools CP-SAT, in their textbook formulations."""

import itertools
import math
import time
from dataclasses import dataclass
from typing import Any

from ortools.sat.python import cp_model  # type: ignore[import-not-found, unused-ignore]
from problems import Landing, Shop


@dataclass
class Bounds:
    lower: float
    upper: float
    seconds: float


def add_shop(model: Any, shop: Shop) -> None:  # noqa: ANN401
    horizon = sum(map(sum, shop.times))
    makespan = model.new_int_var(0, horizon, "")
    stays: dict[int, list[object]] = {}
    for machines, times in zip(shop.machines, shop.times, strict=True):
        ready = 0
        for machine, length in zip(machines, times, strict=True):
            start = model.new_int_var(0, horizon, "")
            stays.setdefault(machine, []).append(model.new_fixed_size_interval_var(start, length, ""))
            model.add(start >= ready)
            ready = start + length
        model.add(makespan >= ready)
    for intervals in stays.values():
        model.add_no_overlap(intervals)
    model.minimize(makespan)


def add_landing(model: Any, landing: Landing) -> None:  # noqa: ANN401
    planes, penalties, times = landing.planes, [], []
    for plane in planes:
        early = model.new_int_var(0, plane.target - plane.earliest, "")
        late = model.new_int_var(0, plane.latest - plane.target, "")
        times.append(model.new_int_var(plane.earliest, plane.latest, ""))
        model.add(times[-1] == plane.target - early + late)
        penalties.append(plane.early_rate * early + plane.late_rate * late)
    uses = [[model.new_bool_var("") for _ in range(landing.runways)] for _ in planes]
    for choices in uses:
        model.add_exactly_one(choices)
    for p, q in itertools.combinations(range(len(planes)), 2):
        orders = [model.new_bool_var(""), model.new_bool_var("")]
        for is_chosen, (first, second) in zip(orders, [(p, q), (q, p)], strict=True):
            gap = landing.separation[planes[first].kind][planes[second].kind]
            model.add(times[second] >= times[first] + gap).only_enforce_if(is_chosen)
        for one, other in zip(uses[p], uses[q], strict=True):
            model.add_bool_or([~one, ~other, *orders])
    model.minimize(sum(penalties))


def solve(problem: Shop | Landing, seconds: float, threads: int) -> Bounds:
    """The time is that of the solver alone, without Python's start or the building of the model."""
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    if isinstance(problem, Shop):
        add_shop(model, problem)
    else:
        add_landing(model, problem)
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = threads
    began = time.perf_counter()
    status = solver.solve(model)
    taken = time.perf_counter() - began
    if status == cp_model.INFEASIBLE:
        return Bounds(math.inf, math.inf, taken)
    upper = round(solver.objective_value) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else math.inf
    return Bounds(round(solver.best_objective_bound), upper, taken)
