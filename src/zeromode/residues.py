"""Integers from their residues."""

from collections.abc import Iterable


def from_residues(residues: Iterable[int], moduli: Iterable[int]) -> int:
    """The integer nearest zero with these residues, by the Chinese remainder theorem."""
    value, span = 0, 1
    for residue, modulus in zip(residues, moduli, strict=True):
        value += span * ((residue - value) % modulus * pow(span, -1, modulus) % modulus)
        span *= modulus
    return value - span if 2 * value > span else value
