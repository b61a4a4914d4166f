#
#     controller = Controller()                       # once for each play
#     decision = controller.decide(locations, variables, clocks)
#
# Call `decide` once at the start and once after each move of either player, until a target is
# reached. Its arguments map the names in LOCATIONS, VARIABLES and CLOCKS to what they are at that
# moment. It returns None to leave the move to the other player. Otherwise wait `decision.delay`
# and make `decision.move`, unless the other player moves first.
#
# Max moves second: his controller takes the delay that Min proposes as `proposal`, unless she
# passes. After each move of either player call `controller.record(weight)` with the weight of the
# move and of its delay; any weight will do unless READS_WEIGHT is true. All arithmetic is exact.

from __future__ import annotations

import operator
from fractions import Fraction
from typing import Any, Callable, Mapping, NamedTuple


class Edge(NamedTuple):
    automaton: str
    source: str
    target: str
    label: str | None


class Move(NamedTuple):
    number: int
    name: str
    edges: tuple[Edge, ...]


class Decision(NamedTuple):
    delay: Fraction
    move: Move


class Form(NamedTuple):
    """A function of the clocks."""

    constant: Fraction
    terms: tuple[tuple[str, Fraction], ...] = ()

    def at(self, clocks: Mapping[str, Fraction]) -> Fraction:
        return sum((factor * Fraction(clocks[name]) for name, factor in self.terms), self.constant)


class Lap(NamedTuple):
    """Among the rules of one lap, the one with the most whole gains to spare is followed."""

    number: int
    gain: Fraction
    is_bottomless: bool


class Rule(NamedTuple):
    locations: tuple[tuple[str, Callable[[Any, Any], bool], str], ...] = ()
    variables: tuple[tuple[str, Callable[[Any, Any], bool], int | bool | str], ...] = ()
    # Each form is compared with 0.
    constraints: tuple[tuple[Form, Callable[[Any, Any], bool]], ...] = ()
    moves_left: int = 0
    # The least allowance.
    need: Form | None = None
    lap: Lap | None = None
    # None leaves the move to the other player.
    move: int | None = None
    delay: Form = Form(Fraction(0))
    # 1 or -1 to wait a little more or less: at most half way to each limit, at this loss per unit of time.
    side: int = 0
    limits: tuple[Form, ...] = ()
    loss: Fraction = Fraction(0)


# DATA


class Controller:
    def __init__(self) -> None:
        self.weight = Fraction(0)
        self.moves = 0
        self.losses = 0

    def record(self, weight: Fraction | int = 0) -> None:
        self.weight += Fraction(weight)
        self.moves += 1

    def decide(
        self,
        locations: Mapping[str, str],
        variables: Mapping[str, int | bool | str],
        clocks: Mapping[str, Fraction],
        proposal: Fraction | None = None,
    ) -> Decision | None:
        proposal = Fraction(proposal) if PLAYS_MAX and proposal is not None else None
        rule = self._find(locations, variables, clocks)
        if rule is None or rule.move is None:
            return None
        delay, losses = rule.delay.at(clocks), self.losses
        if rule.side:
            limits = [limit.at(clocks) for limit in rule.limits]
            if proposal is not None and rule.side > 0:
                if proposal <= delay:
                    return None
                limits.append(proposal)
            most = min(abs(limit - delay) / 2 for limit in limits)
            if rule.loss:
                losses += 1
                most = min(most, MARGIN / (losses * (losses + 1)) / rule.loss)
            step = Fraction(1 if most > 0 else 0)
            while step > most:
                step /= 10
            delay += rule.side * step
        if proposal is not None and proposal < delay:
            return None
        if delay < 0:
            raise ValueError("no play that follows the controller has these clocks in this state")
        self.losses = losses
        return Decision(delay, MOVES[rule.move])

    def _find(
        self, locations: Mapping[str, str], variables: Mapping[str, int | bool | str], clocks: Mapping[str, Fraction]
    ) -> Rule | None:
        for automaton, names in LOCATIONS.items():
            if locations[automaton] not in names:
                raise ValueError(f"{automaton!r} has no location {locations[automaton]!r}")
        allowance = AIM + MARGIN * Fraction(self.losses, self.losses + 1) - self.weight
        best: tuple[int, Lap, Rule] | None = None
        for rule in RULES:
            if not (
                (best is None or rule.lap == best[1])
                and (HORIZON is None or rule.moves_left <= max(HORIZON - self.moves, 0))
                and all(holds(locations[name], value) for name, holds, value in rule.locations)
                and all(holds(variables[name], value) for name, holds, value in rule.variables)
                and all(holds(form.at(clocks), 0) for form, holds in rule.constraints)
            ):
                continue
            spare = Fraction(0) if rule.need is None else allowance - rule.need.at(clocks)
            if spare < 0 and not (rule.lap and rule.lap.is_bottomless):
                continue
            if rule.lap is None:
                return rule
            if best is None or spare // rule.lap.gain > best[0]:
                best = (spare // rule.lap.gain, rule.lap, rule)
        return best[2] if best else None
