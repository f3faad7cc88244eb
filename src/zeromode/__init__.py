"""An exact model counter for CNF formulas."""

from zeromode.api import count, read, run
from zeromode.errors import InputError, InputWarning, LimitError, UnsupportedError, ZeromodeError
from zeromode.formula import Formula
from zeromode.result import Result
from zeromode.version import __version__

__all__ = [
    "Formula",
    "InputError",
    "InputWarning",
    "LimitError",
    "Result",
    "UnsupportedError",
    "ZeromodeError",
    "__version__",
    "count",
    "read",
    "run",
]
