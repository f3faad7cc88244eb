"""The normal form that simplifications and engines work on."""

from array import array
from collections.abc import Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import NamedTuple


class Problem(NamedTuple):
    """A counting problem in integers alone.

    Its value is a sum over the assignments to the variables that are not hidden, of those that
    extend to a model. Each adds the product of its variables' weights. A variable that occurs in
    no clause counts like any other.
    """

    variables: int
    literals: bytes
    """The clauses as native 32-bit integers, each ended by 0. None has a variable twice."""
    weights: Mapping[int, tuple[int, int]] = MappingProxyType({})
    """Variable to its weights when (true, false), of any sign. Others weigh (1, 1)."""
    hidden: frozenset[int] = frozenset()
    """The variables that are projected away. They have no weights."""

    def clauses(self) -> Iterator[list[int]]:
        return unpack(self.literals)


def pack(clauses: Iterable[Iterable[int]]) -> bytes:
    """Clauses in the layout of `Problem.literals`."""
    literals = array("i")
    for clause in clauses:
        literals.extend(clause)
        literals.append(0)
    return literals.tobytes()


def unpack(literals: bytes) -> Iterator[list[int]]:
    clause: list[int] = []
    for literal in memoryview(literals).cast("i"):
        if literal:
            clause.append(literal)
        else:
            yield clause
            clause = []
