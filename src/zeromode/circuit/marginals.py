"""How likely each variable is to be true."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from operator import index

from zeromode._native import circuit as native
from zeromode.circuit.evaluation import ResidueShares

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fractions import Fraction


class Marginals(Mapping[int, "Fraction"]):
    """From each variable to the share of the count that comes from models in which it is true.

    All shares are computed at once. Each is reduced to lowest terms when it is looked up, which can
    take longer than computing it did.

    Attributes:
        count: What they are shares of.
    """

    def __init__(
        self,
        variables: Sequence[int],
        shares: native.Shares | ResidueShares,
        count: int | Fraction,
        backbone: Callable[[], Sequence[int]],
    ) -> None:
        self.count = count
        self._variables = variables
        self._shares = shares
        self._find_backbone = backbone

    @cached_property
    def always_true(self) -> frozenset[int]:
        """The variables that are true in every model, even in those that weigh nothing."""
        return frozenset(literal for literal in self._backbone if literal > 0)

    @cached_property
    def always_false(self) -> frozenset[int]:
        """The variables that are true in no model."""
        return frozenset(-literal for literal in self._backbone if literal < 0)

    @cached_property
    def _backbone(self) -> Sequence[int]:
        return self._find_backbone()

    def __contains__(self, variable: object) -> bool:
        if not hasattr(variable, "__index__"):
            return False
        place = bisect_left(self._variables, index(variable))
        return place < len(self) and self._variables[place] == variable

    def __getitem__(self, variable: int) -> Fraction:
        from fractions import Fraction

        if variable not in self:
            raise KeyError(variable)
        return Fraction(*self._shares.share(bisect_left(self._variables, index(variable))))

    def __iter__(self) -> Iterator[int]:
        return iter(self._variables)

    def __len__(self) -> int:
        return len(self._variables)

    def __repr__(self) -> str:
        return f"<Marginals of {len(self):,} variables>"
