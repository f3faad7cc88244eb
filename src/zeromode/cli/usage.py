"""Help, and messages for mistaken command lines, by `argparse`."""

import argparse
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any, NoReturn

from zeromode.cli import commands
from zeromode.cli.options import Option

_OVERVIEW = """\
usage: zeromode COMMAND [options]
       zeromode FILE [options]      the same as: zeromode count FILE
       zeromode --version

An exact model counter for CNF formulas.

commands:
{commands}

'zeromode COMMAND --help' lists a command's options.
Exit status: 0 done, 1 stopped by a limit or a signal, 2 bad input or usage."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Without the whole usage, which would bury the message."""
        self.exit(2, f"zeromode: error: {message}\n'{self.prog} --help' lists the options.\n")


def exit_with_overview(*, asked: bool) -> NoReturn:
    table = "\n".join(f"  {name:13}{summary(name)}" for name in commands.names())
    print(_OVERVIEW.format(commands=table), file=sys.stdout if asked else sys.stderr)
    raise SystemExit(0 if asked else 2)


def parse_fully(name: str, command: ModuleType, words: list[str]) -> dict[str, object]:
    parser = _Parser(
        prog=f"zeromode {name}",
        description=command.__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # an abbreviation would break when an option is added
    )
    add_options(parser, command)
    values, unknown = parser.parse_known_args(_with_literals_attached(words, command))
    if unknown:
        from difflib import get_close_matches

        flags = [flag for option in command.OPTIONS for flag in option.flags if flag[0] == "-"]
        close = get_close_matches(unknown[0], flags, 1)
        hint = f"; did you mean {close[0]}?" if close else ""
        parser.error(f"unexpected argument {unknown[0]!r}{hint}")
    return vars(values)


def add_options(parser: argparse.ArgumentParser, command: ModuleType) -> list[argparse.Action]:
    return [
        parser.add_argument(*option.flags, help=option.help.replace("%", "%%"), **_settings(option))
        for option in command.OPTIONS
    ]


def summary(name: str) -> str:
    return (commands.load(name).__doc__ or "").split("\n")[0]


def _with_literals_attached(words: list[str], command: ModuleType) -> list[str]:
    """Otherwise `argparse` would take "-GPS" for an option."""
    flags = {flag for option in command.OPTIONS if option.literals for flag in option.flags}
    joined: list[str] = []
    for word in words:
        attach = joined and joined[-1] in flags and not word.startswith("--")
        joined.append(f"{joined.pop()}={word}" if attach else word)
    return joined


def _settings(option: Option) -> dict[str, Any]:
    if option.literals:
        return {"action": "append", "dest": option.name, "metavar": option.metavar}
    if option.switch:
        return {"action": "store_true", "dest": option.name}
    settings = {"metavar": option.metavar, "type": _explained(option), "choices": option.choices}
    if option.positional:
        return settings
    return settings | {"dest": option.name, "default": option.default, "required": option.required}


def _explained(option: Option) -> Callable[[str], object]:
    def convert(text: str) -> object:
        try:
            return option.convert(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert
