"""Runs the recording search in rounds, and looks for a better decomposition between them.

Counting does the same by the clock. Here rounds are measured in steps of the search.
"""

from __future__ import annotations

from array import array

from zeromode._native import circuit as native
from zeromode._native.search import cut_long_clauses
from zeromode.circuit.meaning import Meaning
from zeromode.engines.decomposition import Decomposer
from zeromode.limits import Budget
from zeromode.problem import Problem

# How the branching follows an elimination order: as a hint, bag by bag, or variable by variable.
LOOSE, STRICT, IN_TURN = range(3)

# A step takes 1 to 5 microseconds. The first round is enough for most feature models.
_FIRST_STEPS, _STEPS_PER_VARIABLE, _GROWTH = 15_000, 8, 2.5
# The hunt for a decomposition gets so many microseconds for each step, and fewer after a failure.
_DECOMPOSING_EFFORT, _DISAPPOINTMENT = 2.0, 0.5
# A search starts again for a decomposition that saves so many bits of cost.
_WORTHWHILE_GAIN = 0.7
# Up to this width, or without so many variables for each unit of it, only one manner is tried.
_NARROW, _SPARSE = 24, 7
# Longer clauses are cut into chains if that saves so many bits.
_LONG_CLAUSE, _WORTHWHILE_CUT = 8, 6
# The first search has no rival until its rounds are this long. Its circuit is the better kind.
_HEAD_START = 200_000


def start(
    problem: Problem, meaning: Meaning, order: array[int], manner: int, memory: int, budget: Budget
) -> native.Compilation:
    parts = meaning.variables, meaning.fixed, meaning.classes(problem)
    return native.Compilation(problem, *parts, order.tobytes(), manner, memory, budget)


def record(problem: Problem, meaning: Meaning, budget: Budget) -> native.Gates:
    memory = budget.memory
    first = _Contender(problem, meaning, STRICT, budget)
    steps = _FIRST_STEPS + _STEPS_PER_VARIABLE * problem.variables
    rivals: list[_Contender] | None = None
    while not (gates := first.run(steps, memory)):
        if rivals is None and steps >= _HEAD_START:
            rivals = _rivals(problem, meaning, first.decomposer, budget)
        for rival in rivals or ():
            rival.seek_better_guide(steps)
            if gates := rival.run(steps, budget.memory // 3):
                return gates
        first.seek_better_guide(steps)
        steps = int(_GROWTH * steps)
    return gates


def _rivals(
    problem: Problem, meaning: Meaning, decomposer: Decomposer, budget: Budget
) -> list[_Contender]:
    """Some formulas with long clauses have no small circuit that decides on their variables alone.

    A search with chains also decides on their links, which the circuit then leaves out. A link is
    defined by the variables below it, so its two branches still share no model.
    """
    variables, literals = cut_long_clauses(problem, _LONG_CLAUSE, budget)
    if variables > problem.variables:
        chained = Problem(variables, literals, hidden=problem.hidden)
        cut = _Contender(chained, meaning, STRICT, budget)
        if cut.decomposer.best.cost <= decomposer.best.cost - _WORTHWHILE_CUT:
            return [cut]
    if _NARROW < decomposer.best.width < problem.variables / _SPARSE:
        return [_Contender(problem, meaning, LOOSE, budget)]
    return []


class _Contender:
    """One search, which starts again when it gets a much better decomposition."""

    def __init__(self, problem: Problem, meaning: Meaning, manner: int, budget: Budget) -> None:
        self.decomposer = Decomposer(problem.variables, problem.literals, budget)
        self._problem, self._meaning, self._manner, self._budget = problem, meaning, manner, budget
        self._effort = _DECOMPOSING_EFFORT
        self._cost = 0.0  # of the decomposition that the search follows
        self._search: native.Compilation | None = None

    def run(self, steps: int, memory: int) -> native.Gates | None:
        problem, budget, best = self._problem, self._budget, self.decomposer.best
        if not self._search:
            manner = "following" if self._manner == STRICT else "glancing at"
            budget.note(f"compile: {manner} a decomposition of width {best.width}")
            self._cost = best.cost
            self._search = start(problem, self._meaning, best.order, self._manner, memory, budget)
        return self._search.run(steps, budget)

    def seek_better_guide(self, steps: int) -> None:
        best = self.decomposer.improve_repeatably(int(self._effort * steps))
        if not self._search or best.cost <= self._cost - _WORTHWHILE_GAIN:
            self._search = None
        else:
            self._effort *= _DISAPPOINTMENT
