"""The engines, which share one signature: `count(problem, budget) -> int`."""

from importlib import import_module

from zeromode.engines import planner
from zeromode.errors import InputError
from zeromode.limits import Budget
from zeromode.problem import Problem

# Each is a module of this package, imported when it is first used.
_ENGINES = ("torus", "eliminate", "search")
ENGINE_NAMES = ("auto", *_ENGINES)


def count_problem(problem: Problem, engine: str, budget: Budget) -> tuple[int, str]:
    """The problem's value, and the names of the engines that found it, joined by "+"."""
    if engine not in ENGINE_NAMES:
        raise InputError(f"there is no engine {engine!r}: choose from {', '.join(ENGINE_NAMES)}")
    if engine == "auto":
        return planner.count(problem, budget)
    value: int = import_module(f"{__name__}.{engine}").count(problem, budget)
    return value, engine
