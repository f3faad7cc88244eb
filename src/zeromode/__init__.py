"""An exact model counter for CNF formulas."""

from zeromode.errors import InputError, InputWarning, LimitError, UnsupportedError, ZeromodeError
from zeromode.version import __version__

__all__ = [
    "InputError",
    "InputWarning",
    "LimitError",
    "UnsupportedError",
    "ZeromodeError",
    "__version__",
]
