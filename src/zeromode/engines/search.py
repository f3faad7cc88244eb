"""Counts by splitting on variables: parts that share nothing multiply, and are remembered."""

from zeromode._native import bitset
from zeromode.engines.decomposition import Decomposer
from zeromode.engines.learning import LearningSearch
from zeromode.limits import Budget
from zeromode.problem import Problem


def count(problem: Problem, budget: Budget) -> int:
    if bitset.fits(problem):
        return bitset.count(problem, budget)
    decomposer = Decomposer(problem.variables, problem.literals, budget)
    value = LearningSearch(problem, decomposer, budget).run(float("inf"))
    assert value is not None
    return value
