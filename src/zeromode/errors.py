"""What zeromode raises, and what it warns of."""


class ZeromodeError(Exception):
    """The base of every error that zeromode raises."""


class InputError(ZeromodeError, ValueError):
    """A formula, file or option is damaged or ambiguous."""


class UnsupportedError(ZeromodeError):
    """The input is sound, but the chosen engine or this installation cannot do what was asked."""


class LimitError(ZeromodeError):
    """The time or memory limit was reached, or plainly would be."""


class InputWarning(UserWarning):
    """The input has one sensible reading, but is not quite what it claims to be."""
