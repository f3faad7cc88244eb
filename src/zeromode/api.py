"""The library's functions."""

from __future__ import annotations

import os

from zeromode.caller import warn_caller
from zeromode.counting import count_formula
from zeromode.errors import UnsupportedError
from zeromode.formats.dimacs import read_dimacs
from zeromode.formula import Formula, checked_task
from zeromode.limits import Budget
from zeromode.result import Result

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Mapping
    from fractions import Fraction
    from typing import Any, Protocol

    from zeromode.formats.streams import File
    from zeromode.weights import Number

    class PysatCnf(Protocol):
        nv: int
        clauses: list[list[int]]

    Source = Formula | File | PysatCnf | Iterable[Iterable[int]]


def read(file: File, *, strict: bool = False) -> Formula:
    """Read DIMACS CNF from a path or an open file, compressed or not.

    A damaged or ambiguous file raises `InputError`. One that is not quite what it claims to be
    gives an `InputWarning`, or with `strict` the error.
    """
    return read_dimacs(file, Budget(), warn_caller, strict=strict)


def count(
    formula: Source,
    *,
    engine: str = "auto",
    task: str | None = None,
    weights: Mapping[int, Number] | None = None,
    show: Iterable[int] | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    memory: float | None = None,
    progress: Callable[[float], None] | None = None,
) -> int | Fraction:
    """The exact number of models: an `int`, or a `Fraction` if they are weighted.

    >>> count([[1, 2, 3], [1, 2, -3]])
    6
    >>> count([[1, 2]], weights={1: 0.3, -1: 0.7, 2: "1/2", -2: "1/2"})
    Fraction(13, 20)
    >>> count([[1, 2, 3]], show=[1, 2])
    4

    Args:
        formula: A `Formula`, a path, an open file, clause lists, a NumPy array or a PySAT `CNF`.
        engine: The engine to count with; "auto" chooses.
        task: "mc", "wmc", "pmc" or "pwmc", in place of the formula's own.
        weights: From literal to weight, in place of the formula's own.
        show: The variables to project on, in place of the formula's own.
        threads: How many cores to use; all by default.
        timeout: Seconds after which to raise `LimitError`.
        memory: Megabytes that tables and caches may take.
        progress: Called now and then with the share of the work that is done, from 0 to 1.
    """
    budget = Budget(threads=threads, timeout=timeout, memory=memory, progress=progress)
    formula = to_formula(formula, budget, task=task, weights=weights, show=show)
    return count_formula(formula, engine, budget).count


def run(
    formula: Source,
    *,
    engine: str = "auto",
    task: str | None = None,
    weights: Mapping[int, Number] | None = None,
    show: Iterable[int] | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    memory: float | None = None,
    progress: Callable[[float], None] | None = None,
) -> Result:
    """As `count`, but return the whole `Result`.

    >>> result = run([[1]], weights={1: 0, -1: 1})
    >>> result.count, result.satisfiable
    (Fraction(0, 1), True)
    """
    budget = Budget(threads=threads, timeout=timeout, memory=memory, progress=progress)
    formula = to_formula(formula, budget, task=task, weights=weights, show=show)
    return count_formula(formula, engine, budget)


def to_formula(source: Any, budget: Budget, **changes: Any) -> Formula:
    """Whatever a user may pass for a formula, with those `changes` that are not None."""
    changes = {name: value for name, value in changes.items() if value is not None}
    if isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        task = checked_task(changes["task"]) if "task" in changes else None
        source = read_dimacs(source, budget, warn_caller, task=task)
    if isinstance(source, Formula):
        return source.replace(**changes) if changes else source
    if hasattr(source, "soft") or getattr(source, "atmosts", None):
        raise UnsupportedError("soft clauses and cardinality constraints cannot be counted")
    if hasattr(source, "nv"):
        formula = Formula(source.clauses, **changes)
        return formula.replace(variables=max(source.nv, formula.variables))
    return Formula(source, **changes)
