"""Counts by splitting on variables: parts that share nothing multiply, and are remembered."""

from zeromode._native import bitset
from zeromode._native import search as native
from zeromode.engines.decomposition import Decomposer, Decomposition
from zeromode.limits import Budget
from zeromode.problem import Problem

# The search runs this long on the first decomposition, and each later round is this much longer.
_FIRST_ROUND = 0.25
_GROWTH = 3
# After each round a better decomposition is sought for this share of the round's time.
_DECOMPOSING_SHARE = 0.4
_LONGEST_DECOMPOSING = 60.0
# The search starts again for a decomposition whose cost is lower by this many bits.
_WORTHWHILE_GAIN = 1.5


def count(problem: Problem, budget: Budget) -> int:
    if bitset.fits(problem):
        return bitset.count(problem, budget)
    decomposer = Decomposer(problem.variables, problem.literals, budget)
    guide = decomposer.best
    search = _start(problem, guide, budget)
    seconds = _FIRST_ROUND
    while (value := search.run(seconds, budget)) is None:
        better = decomposer.improve(min(_DECOMPOSING_SHARE * seconds, _LONGEST_DECOMPOSING))
        if better.cost <= guide.cost - _WORTHWHILE_GAIN:
            del search  # frees its cache first
            guide = better
            search = _start(problem, guide, budget)
        seconds *= _GROWTH
    budget.note(f"search: {search.decisions} decisions, {search.conflicts} conflicts")
    return value


def _start(problem: Problem, guide: Decomposition, budget: Budget) -> native.Count:
    budget.note(f"search: following a decomposition of width {guide.width}")
    return native.Count(problem, guide.order.tobytes(), (), budget)
