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
# Longer clauses are kept out of the decomposition if that saves so many bits.
_LONG_CLAUSE, _WORTHWHILE_CUT = 8, 6


def start(
    problem: Problem, meaning: Meaning, order: array[int], manner: int, memory: int, budget: Budget
) -> native.Compilation:
    parts = meaning.variables, meaning.fixed, meaning.classes
    return native.Compilation(problem, *parts, order.tobytes(), manner, memory, budget)


def record(problem: Problem, meaning: Meaning, budget: Budget) -> native.Gates:
    memory = budget.memory
    plain = _Contender(problem, meaning, problem, budget)
    steps = _FIRST_STEPS + _STEPS_PER_VARIABLE * problem.variables
    if gates := plain.run(steps, memory):
        return gates

    contenders = [plain]
    variables, literals = cut_long_clauses(problem, _LONG_CLAUSE, budget)
    width = plain.decomposer.best.width
    if variables > problem.variables:
        cut = _Contender(problem, meaning, Problem(variables, literals), budget)
        if cut.decomposer.best.cost <= plain.decomposer.best.cost - _WORTHWHILE_CUT:
            contenders.insert(0, cut)
    if len(contenders) == 1 and _NARROW < width < problem.variables / _SPARSE:
        contenders.append(_Contender(problem, meaning, problem, budget, LOOSE))
    if len(contenders) > 1:
        plain.forget()  # it had all the memory
    while True:
        for contender in contenders:
            contender.seek_better_guide(steps)
            if gates := contender.run(int(_GROWTH * steps), memory // len(contenders)):
                return gates
        steps = int(_GROWTH * steps)


class _Contender:
    """One search, along a decomposition of `guide`.

    That is the problem itself, or the problem with its long clauses cut into chains. The circuit
    must not decide on the links of those, so the search keeps the clauses whole. It takes the
    variables in turn instead, which leaves each such clause open in one place at a time.
    """

    def __init__(
        self,
        problem: Problem,
        meaning: Meaning,
        guide: Problem,
        budget: Budget,
        manner: int = STRICT,
    ) -> None:
        self.decomposer = Decomposer(guide.variables, guide.literals, budget)
        self._problem, self._meaning, self._guide, self._budget = problem, meaning, guide, budget
        self._manner = manner if guide is problem else IN_TURN
        self._effort = _DECOMPOSING_EFFORT
        self._cost = 0.0  # of the decomposition that the search follows
        self._search: native.Compilation | None = None

    def run(self, steps: int, memory: int) -> native.Gates | None:
        problem, budget, best = self._problem, self._budget, self.decomposer.best
        if not self._search:
            manner = ("loosely", "strictly", "in turn")[self._manner]
            budget.note(f"compile: following a decomposition of width {best.width} {manner}")
            order, self._cost = best.order, best.cost
            if self._manner == IN_TURN:
                walk = array("i", native.postorder(self._guide, order.tobytes()))
                order = array("i", (v for v in walk if v <= problem.variables))
            self._search = start(problem, self._meaning, order, self._manner, memory, budget)
        return self._search.run(steps, budget)

    def seek_better_guide(self, steps: int) -> None:
        best = self.decomposer.improve_repeatably(int(self._effort * steps))
        if best.cost <= self._cost - _WORTHWHILE_GAIN:
            self.forget()
        else:
            self._effort *= _DISAPPOINTMENT

    def forget(self) -> None:
        self._search = None
