"""The way from a formula to its count."""

from zeromode.engines import check_engine, count_problem
from zeromode.formula import Formula, check_multiplier, is_weighted
from zeromode.limits import Budget, SliceEnded
from zeromode.normalize import Normal, encode_xors, normalize
from zeromode.result import Result
from zeromode.simplify.parities import impose
from zeromode.simplify.pipeline import Simplified, Simplifier

# Before the thorough simplification, the count is tried for this long, and for this many times
# as long as the quick one took, since a large formula takes long however easy it is.
_TRIAL_SECONDS, _TRIAL_MULTIPLE = 0.3, 6
_SAT_SECONDS = 2.0


def count_formula(formula: Formula, engine: str, budget: Budget) -> Result:
    check_multiplier(formula)
    normal = normalize(formula, budget)
    check_engine(normal.problem, engine)  # whatever simplification might make of it
    value, counted_by = _value(normal, engine, budget)
    count = normal.factor.times(value)
    if is_weighted(formula.task):
        from fractions import Fraction

        count = Fraction(count)
    return Result(
        task=formula.task,
        satisfiable=value != 0 or _has_models_of_no_weight(normal, budget),
        count=count,
        engine=counted_by,
        seconds=budget.elapsed,
    )


def _value(normal: Normal, engine: str, budget: Budget) -> tuple[int, str]:
    def count(simplified: Simplified, budget: Budget) -> tuple[int, str]:
        value, counted_by = count_problem(simplified.problem, engine, budget)
        return simplified.factor * value, counted_by

    if engine == "torus":  # it is there to show the paper's method on the formula as it is
        return count_problem(encode_xors(normal.problem, normal.xors, budget), engine, budget)
    start = budget.elapsed
    simplifier = Simplifier(impose(normal.problem, normal.xors, budget, keep_models=False), budget)
    simplified = simplifier.quickly()
    if not simplifier.has_structure:
        return count(simplified, budget)
    try:
        trial = max(_TRIAL_SECONDS, _TRIAL_MULTIPLE * (budget.elapsed - start))
        return count(simplified, budget.slice(trial))
    except SliceEnded:
        pass
    return count(simplifier.thoroughly(_SAT_SECONDS), budget)


def _has_models_of_no_weight(normal: Normal, budget: Budget) -> bool:
    """For a value of zero: whether there are models, whose weights vanish or cancel."""
    if all(min(pair) > 0 for pair in normal.problem.weights.values()):
        return False
    from zeromode.sat import find_model

    budget.note("the weighted count is zero: looking for a model")
    problem = impose(normal.problem, normal.xors, budget, keep_models=True)
    return find_model(problem.clauses(), budget) is not None
