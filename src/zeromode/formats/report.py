"""A result as the Model Counting Competition's lines, or as JSON."""

import math

from zeromode.arithmetic import to_text
from zeromode.result import Result

UNKNOWN = "s UNKNOWN"


def competition_lines(result: Result) -> str:
    sign = "neg" if result.count.numerator < 0 else ""
    notation = "int" if result.count.denominator == 1 else "frac"
    return (
        f"c o counted by {result.engine} in {result.seconds:.3f} s\n"
        f"s {'SATISFIABLE' if result.satisfiable else 'UNSATISFIABLE'}\n"
        f"c s type {result.task}\n"
        f"c s {sign}log10-estimate {result.log10:.15g}\n"
        f"c s exact arb {notation} {to_text(result.count)}"
    )


def json_object(result: Result) -> str:
    """JSON has no infinity, so the logarithm of zero is null."""
    return _json(
        task=result.task,
        satisfiable=result.satisfiable,
        count=to_text(result.count),
        log10=result.log10 if math.isfinite(result.log10) else None,
        exact=result.exact,
        engine=result.engine,
        seconds=round(result.seconds, 6),
    )


def json_unknown(task: str | None, seconds: float) -> str:
    """The same keys, for a run that was stopped."""
    unknown = dict.fromkeys(("satisfiable", "count", "log10", "exact", "engine"))
    return _json(task=task, **unknown, seconds=round(seconds, 6))


def _json(**fields: str | float | None) -> str:
    """For strings that need no escapes. Importing `json` takes longer than an easy count."""

    def text(value: str | float | None) -> str:
        if isinstance(value, str):
            return f'"{value}"'
        return "null" if value is None else repr(value).lower()

    return "{" + ", ".join(f'"{key}": {text(value)}' for key, value in fields.items()) + "}"
