import random

import pytest
from reference import brute_force, dpll, random_problem

from zeromode.engines import search
from zeromode.limits import Budget

TASKS = pytest.mark.parametrize(
    ("weighted", "projected"), [(False, False), (True, False), (False, True), (True, True)]
)


@TASKS
def test_small_formulas(weighted, projected):
    rng = random.Random(1)
    for _ in range(300):
        variables = rng.randint(0, 8)
        widths = rng.choice([(2,), (3,), (1, 2, 3, 3, 4, 6)])
        count = rng.randint(0, 4 * variables)
        problem = random_problem(rng, variables, count, widths, weighted, projected)
        assert search.count(problem, Budget(threads=1)) == brute_force(problem)


@TASKS
def test_larger_formulas(weighted, projected):
    rng = random.Random(2)
    for _ in range(15):
        variables = rng.randint(12, 18)
        count = rng.randint(variables, 4 * variables)
        problem = random_problem(rng, variables, count, (2, 3, 3, 3, 4), weighted, projected)
        assert search.count(problem, Budget(threads=1)) == dpll(problem)
