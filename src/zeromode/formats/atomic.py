"""Writes a file so that nobody ever sees half of it."""

from __future__ import annotations

import os
from contextlib import contextmanager, suppress

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import IO


@contextmanager
def replacing(path: str | os.PathLike[str], draft: str | None = None) -> Iterator[IO[bytes]]:
    """A new file, which takes the place of `path` if the block ends well.

    A link is followed, and a device or a pipe is simply written to. `draft` is where the file
    lies meanwhile, for a caller that clears away what a killed run leaves there.
    """
    if os.path.exists(path) and not os.path.isfile(path):
        with open(path, "wb") as file:
            yield file
        return
    target = os.path.realpath(path)
    draft = draft or os.path.join(os.path.dirname(target), f".zeromode-{os.urandom(8).hex()}")
    try:
        with open(draft, "xb") as file:
            with suppress(OSError):
                os.chmod(draft, os.stat(target).st_mode & 0o777)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except BaseException as error:
        with suppress(OSError):
            os.remove(draft)
        if isinstance(error, OSError) and error.filename in (None, draft):
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        raise
