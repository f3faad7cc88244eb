"""The paper's own method: sums its polynomial over a grid of at least 2^n roots of unity."""

from zeromode.arithmetic import product
from zeromode.limits import Budget
from zeromode.paper.relaxation import Relaxation
from zeromode.paper.summation import ExactSum, check_reach, trusted_grid
from zeromode.problem import Problem


def count(problem: Problem, budget: Budget) -> int:
    torus = Torus(problem, budget)
    return torus.value(torus.part(0, 1, budget))


class Torus(ExactSum):
    """The sum over the cheapest exact grid."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        literals = memoryview(problem.literals).cast("i").tolist()
        check_reach(1 << len(literals) - literals.count(0))
        relaxed = Relaxation(tuple(map(tuple, problem.clauses())), problem.variables)
        super().__init__(relaxed, trusted_grid(relaxed, None, budget), problem.weights)
        budget.remark(f"torus: frequencies 1, 2, 4, ... on 2^{relaxed.n} points, in prime fields")
        free = (v for v in range(1, problem.variables + 1) if v not in relaxed.iors)
        self._free_factor = product(sum(problem.weights.get(v, (1, 1))) for v in free)

    def value(self, sum_of_parts: int) -> int:
        return self._free_factor * super().value(sum_of_parts)
