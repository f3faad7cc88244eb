"""The search's general core: clause learning along a tree decomposition, for all four tasks."""

from zeromode._native import search as native
from zeromode.engines.decomposition import Decomposer
from zeromode.limits import Budget
from zeromode.problem import Problem

# The search runs this long on the first decomposition, and each later round is this much longer.
_FIRST_ROUND = 0.2
_GROWTH = 3
# After each round a better decomposition is sought for this share of the round's time.
_DECOMPOSING_SHARE = 0.4
_LONGEST_DECOMPOSING = 60.0
# The search starts again for a decomposition whose cost is lower by this many bits.
_WORTHWHILE_GAIN = 1.5
# Clauses longer than this are cut into chains if that lowers the cost by so many bits.
_LONG_CLAUSE = 8
_WORTHWHILE_CUT = 6
# Searching a clause takes time quadratic in its length, so one longer than this is always cut.
_HUGE_CLAUSE = 2000


class LearningSearch:
    """A count that can be run in slices. `decomposer` must be of the problem's own clauses.

    An easy formula never waits for a good decomposition: the search starts on the one at hand,
    and rounds of growing length alternate with the hunt for a better one.
    """

    def __init__(self, problem: Problem, decomposer: Decomposer, budget: Budget) -> None:
        self._problem = problem
        self._decomposer = decomposer
        self._budget = budget
        self._search: native.Count | None = None
        self._cost = 0.0  # of the decomposition that the search follows
        self._round = self._left = _FIRST_ROUND

    def run(self, seconds: float) -> int | None:
        """Go on for about so long. The problem's value, if that was enough."""
        budget = self._budget
        end = budget.elapsed + seconds
        while True:
            if self._left <= 0:
                self._reconsider()
            search = self._search or self._start()
            start = budget.elapsed
            value = search.run(max(min(self._left, end - start), 0), budget)
            if value is not None:
                budget.note(f"search: {search.decisions} decisions, {search.conflicts} conflicts")
                return value
            del search  # so that a new start frees its cache
            self._left -= budget.elapsed - start
            if budget.elapsed >= end:
                return None

    def _start(self) -> native.Count:
        if self._decomposer.best.width >= _HUGE_CLAUSE:
            self._cut_clauses(_HUGE_CLAUSE, gain=-float("inf"))
        guide = self._decomposer.best
        self._budget.note(f"search: following a decomposition of width {guide.width}")
        self._cost = guide.cost
        order = guide.order.tobytes()
        self._search = native.Count(self._problem, order, self._budget)
        return self._search

    def _reconsider(self) -> None:
        if self._round == _FIRST_ROUND:
            self._cut_clauses(_LONG_CLAUSE, _WORTHWHILE_CUT)
        seconds = min(_DECOMPOSING_SHARE * self._round, _LONGEST_DECOMPOSING)
        if self._decomposer.improve(seconds).cost <= self._cost - _WORTHWHILE_GAIN:
            self._search = None
        self._round = self._left = _GROWTH * self._round

    def _cut_clauses(self, longest: int, gain: float) -> None:
        """Turn to the problem with chains for its long clauses, if that gains so many bits."""
        whole = self._problem
        variables, literals = native.cut_long_clauses(whole, longest, self._budget)
        if variables == whole.variables:
            return
        decomposer = Decomposer(variables, literals, self._budget)
        if decomposer.best.cost <= self._decomposer.best.cost - gain:
            defined = whole.defined.union(range(whole.variables + 1, variables + 1))
            self._problem = Problem(variables, literals, whole.weights, whole.hidden, defined)
            self._decomposer = decomposer
