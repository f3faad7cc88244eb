"""Exact inference in a Bayesian network, by weighted counting.

Each row of a node's table gets a variable, weighted by the row's probability. When the parents
match the row, the node equals that variable (Sang, Beame and Kautz, 2005).
"""

from fractions import Fraction
from itertools import product

import zeromode

# Each node has its parents, and its chance for their values from all true to all false.
NETWORK = {
    "Cloudy": ([], ["0.5"]),
    "Sprinkler": (["Cloudy"], ["0.1", "0.5"]),
    "Rain": (["Cloudy"], ["0.8", "0.2"]),
    "Wet": (["Sprinkler", "Rain"], ["0.99", "0.9", "0.9", "0"]),
}

numbers = {name: number for number, name in enumerate(NETWORK, 1)}
clauses, weights, rows = [], {}, {}
for name, (parents, chances) in NETWORK.items():
    cases = product(*((numbers[parent], -numbers[parent]) for parent in parents))
    for case, chance in zip(cases, chances, strict=True):
        row = rows[name, case] = len(numbers) + len(rows) + 1
        weights |= {row: Fraction(chance), -row: 1 - Fraction(chance)}
        otherwise = [-literal for literal in case]
        clauses += [[*otherwise, -row, numbers[name]], [*otherwise, row, -numbers[name]]]

names = {number: name for name, number in numbers.items()}
circuit = zeromode.compile(zeromode.Formula(clauses, weights=weights, names=names))

print("P(Wet) =", circuit.count(assume=["Wet"]))
posterior = circuit.marginals(assume=["Wet"])
for name in ("Cloudy", "Sprinkler", "Rain"):
    print(f"P({name} | Wet) = {posterior[numbers[name]]} = {float(posterior[numbers[name]]):.3f}")

explained = circuit.marginals(assume=["Wet", "Rain"])[numbers["Sprinkler"]]
print(f"P(Sprinkler | Wet, Rain) = {float(explained):.3f}")

# Other weights need no new circuit.
cloudy = rows["Cloudy", ()]
desert = weights | {cloudy: Fraction(1, 20), -cloudy: Fraction(19, 20)}
rain = circuit.marginals(assume=["Wet"], weights=desert)[numbers["Rain"]]
print(f"Where one day in 20 is cloudy, P(Rain | Wet) = {float(rain):.3f}")
