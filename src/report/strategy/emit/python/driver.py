"""Feeds each controller the lines that its tests write."""

import importlib
import sys
from fractions import Fraction

for index in range(int(sys.argv[1])):
    module = importlib.import_module(f"controller{index}")
    places = [name for names in module.LOCATIONS.values() for name in names]
    for line in open(f"input{index}"):
        numbers = map(int, line.split())
        command = next(numbers)
        if command == 0:
            controller = module.Controller()
        elif command == 1:
            controller.record(Fraction(*numbers))
        else:
            top, bottom = next(numbers), next(numbers)
            decision = controller.decide(
                {name: places[next(numbers)] for name in module.LOCATIONS},
                {name: next(numbers) for name in module.VARIABLES},
                {name: Fraction(next(numbers), next(numbers)) for name in module.CLOCKS},
                Fraction(top, bottom) if bottom else None,
            )
            print(f"{decision.move.number} {decision.delay.numerator} {decision.delay.denominator}" if decision else "leave")
