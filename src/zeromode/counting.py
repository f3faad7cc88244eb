"""The way from a formula to its count."""

from zeromode.engines import count_problem
from zeromode.errors import InputError
from zeromode.formula import Formula, is_weighted
from zeromode.limits import Budget
from zeromode.normalize import encode_xors, normalize
from zeromode.problem import Problem
from zeromode.result import Result


def count_formula(formula: Formula, engine: str, budget: Budget) -> Result:
    if formula.multiplier.denominator != 1 and not is_weighted(formula.task):
        raise InputError(f"the multiplier is a fraction, which task {formula.task} cannot have")

    normal = normalize(formula, budget)
    problem = encode_xors(normal.problem, normal.xors, budget)
    value, counted_by = count_problem(problem, engine, budget)
    satisfiable = value != 0 or (_can_cancel(problem) and _is_satisfiable(problem, budget))

    count = normal.factor.times(value)
    if is_weighted(formula.task):
        from fractions import Fraction

        count = Fraction(count)
    return Result(
        task=formula.task,
        satisfiable=satisfiable,
        count=count,
        engine=counted_by,
        seconds=budget.elapsed,
    )


def _can_cancel(problem: Problem) -> bool:
    """Whether the value could be zero though there are models."""
    return any(min(pair) <= 0 for pair in problem.weights.values())


def _is_satisfiable(problem: Problem, budget: Budget) -> bool:
    budget.note("the weighted count is zero: looking for a model")
    everything = frozenset(range(1, problem.variables + 1))
    decision = Problem(problem.variables, problem.literals, hidden=everything)
    return count_problem(decision, "auto", budget)[0] != 0
