"""Settles a component at once if that is quick, and else picks the methods that get to try it.

It follows the planner, but nothing that it does can be saved, so it takes a few seconds at most.
"""

import math

from zeromode.engines import count_problem
from zeromode.engines.eliminate import Elimination
from zeromode.engines.learning import LearningSearch
from zeromode.engines.search import Search
from zeromode.jobs.ledger import Attempt, Component
from zeromode.limits import Budget, SliceEnded
from zeromode.problem import Problem

# Seconds: for the count in one piece, for the learning core, and to weigh planning against.
_WHOLE, _PROBE, _PLANNING_RIVAL = 0.5, 2.5, 2.0
# Past this width, no plan competes with the bitset core.
_WIDE = 45
# The learning core's stake beside a method that has an estimate, as in a count in one piece: on
# formulas that look random, on others, and where the estimate is too long to be of much use.
_RANDOM_STAKE, _USUAL_STAKE, _LAST_HOPE_STAKE = 0.03, 0.5, 4.0
_DISTANT_SECONDS, _HOPELESS_SECONDS = 3600, 30 * 24 * 3600


def prepare(problem: Problem, engine: str, budget: Budget) -> tuple[int, str] | Component:
    """The value and the engines that found it, or else the component with its attempts."""
    search = Search(problem, budget) if engine in ("auto", "search") else None
    if not search or not _WHOLE / 4 < search.seconds < math.inf:
        try:
            return count_problem(problem, engine, budget.slice(_WHOLE))
        except SliceEnded:
            pass
    if not search:
        return Component(problem, (), [Attempt(engine)])

    method, seconds = "bitset", search.seconds
    fits = seconds < math.inf
    if (
        engine == "auto"
        and not problem.hidden
        and not (fits and search.decomposer.best.width > _WIDE)
    ):
        elimination = Elimination(problem, search.decomposer, budget)
        elimination.plan(min(seconds / 2, _PLANNING_RIVAL))
        if elimination.seconds < min(seconds, _PROBE / 2):
            return elimination.run(), "eliminate"
        if elimination.seconds < min(seconds, _HOPELESS_SECONDS):
            method, seconds = "eliminate", elimination.seconds

    stake = _USUAL_STAKE if seconds < _DISTANT_SECONDS else _LAST_HOPE_STAKE
    if fits and all(len(clause) == 3 for clause in problem.clauses()):
        stake = _RANDOM_STAKE
    learning = LearningSearch(problem, search.decomposer, budget)
    value = learning.run(min(stake * seconds, _PROBE))
    if value is not None:
        return value, "search"

    problem, order, paired = learning.guide()
    manners = ("strict", "loose") if paired else ("strict",)
    attempts = [Attempt(manner, stake / len(manners), _PROBE / len(manners)) for manner in manners]
    if seconds < math.inf:
        attempts.insert(0, Attempt(method))
    return Component(problem, order, attempts)
