"""Explore a feature model: its size, its dead features, a partial choice, and samples to test."""

from pathlib import Path

import zeromode

circuit = zeromode.compile(Path(__file__).with_name("bicycle.cnf"))
names = circuit.names


def listed(variables):
    return ", ".join(names[variable] for variable in sorted(variables))


marginals = circuit.marginals()
print(f"{marginals.count} bicycles can be ordered.")
print("Every one has:", listed(marginals.always_true))
print("None can have:", listed(marginals.always_false))

choice = ["Dynamo", "-ChildSeat"]
narrowed = circuit.marginals(assume=choice)
print(f"\nWith a dynamo and without a child seat, {narrowed.count} are left.")
print("That adds:", listed(narrowed.always_true - marginals.always_true))
print("It rules out:", listed(narrowed.always_false - marginals.always_false))
for variable, share in narrowed.items():
    if 0 < share < 1:
        print(f"  {names[variable]:12} is on {float(share):.0%} of them")

print("\nThree of those, drawn uniformly:")
for model in circuit.sample(3, seed=2, assume=choice):
    print(" ", listed(literal for literal in model if literal > 0))
