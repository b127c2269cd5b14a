"""What problems share whose items come in any amount."""

from collections.abc import Iterator, Sequence

import numpy as np

from riskroute.arrays import Floats
from riskroute.twostage.cases import Case, Purchase, in_amounts, spread
from riskroute.twostage.problems.base import Problem, Responder
from riskroute.twostage.programs.block import Block, cost_unit
from riskroute.twostage.programs.highs import InfeasibleProgramError, Program


class Continuous(Problem):
    """The recourse is a linear program, solved exactly, and there is nothing to round."""

    integer = False
    by_position = True

    def responder(self, amounts: Floats) -> Responder:
        def respond(case: Case) -> Purchase:
            block = self.block(case)
            values, bought = _solve(block, amounts), len(block.items)
            service = float(block.cost[bought:] @ values[bought:])
            return in_amounts(spread(block.items, values[:bought], self.size), case.prices, service)

        return respond

    def roundings(self, amounts: Floats) -> Iterator[Floats]:
        yield amounts

    def factor(self, cases: Sequence[Case]) -> float:
        return 1.0

    def trimmed(self, amounts: Floats, purchase: Purchase, case: Case) -> Purchase:
        return self.responder(amounts)(case)

    def can_serve(self, case: Case) -> bool:
        """Whether any recourse serves the case. The first stage makes no difference to that."""
        try:
            _solve(self.block(case), np.zeros(self.size))
        except InfeasibleProgramError:
            return False
        return True


def _solve(block: Block, amounts: Floats) -> Floats:
    program = Program(presolve="off")
    program.add_columns(block.cost / cost_unit(block.cost))
    row, column, value = block.link
    have = np.bincount(row, value * amounts[column], len(block.need))
    program.add_rows(block.own, block.need - have)
    program.solve()
    values = program.values
    return np.where(values > 1e-9 * max(block.need.max(initial=0), 1e-9), values, 0.0)
