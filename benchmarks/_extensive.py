"""The peer for two-stage plans: the textbook extensive form, handed whole to HiGHS."""

from typing import Any

import highspy
import numpy as np
from scipy import sparse

from riskroute import twostage as ts


def _parts(problem: Any, active: Any) -> tuple[Any, Any, Any, Any, int]:
    """A scenario's rows on the first stage and on its own columns, their needs and costs.

    The last figure counts the purchases, which come first.
    """
    if isinstance(problem, ts.SetCover):
        rows = problem.coverage[np.flatnonzero(active)]
        useful = np.unique(rows.indices)
        need = np.ones(rows.shape[0])
        return rows, rows[:, useful], need, problem.recourse_cost[useful], len(useful)
    sites, clients = problem.size, int(active.sum())
    opened = sparse.kron(sparse.eye(sites), np.ones((clients, 1)))
    served = sparse.kron(np.ones((1, sites)), sparse.eye(clients))
    first = sparse.vstack([opened, sparse.csr_array((clients, sites))])
    own = sparse.hstack([first, sparse.vstack([-sparse.eye(sites * clients), served])])
    cost = np.append(problem.recourse_cost, problem.assignment_cost[:, active])
    return first, own, np.append(np.zeros(sites * clients), np.ones(clients)), cost, sites


def extensive_form(problem: Any, scenarios: ts.Scenarios, model: Any = None) -> Any:
    """The linear program for expected cost, or the integer program for a `RiskBudget`."""
    first, own, need, cost, bought = zip(
        *(_parts(problem, one) for one in scenarios.scenarios), strict=True
    )
    count, weights = len(scenarios), scenarios.probabilities
    grid = [[sparse.vstack(first), sparse.block_diag(own)]]
    lower, objective = (
        np.concatenate(need),
        np.concatenate([problem.cost, *(w * c for w, c in zip(weights, cost, strict=True))]),
    )
    whole = np.concatenate(
        [np.ones(problem.size), *(np.arange(len(c)) < n for c, n in zip(cost, bought, strict=True))]
    )
    if model:
        # No scenario need cost more than it does with nothing bought now.
        respond = problem.responder(np.zeros(problem.size))
        most = np.array([respond(problem.case(one)).cost for one in scenarios.scenarios])
        spent = sparse.block_diag([-c[None] for c in cost])
        slack = sparse.diags(np.maximum(most - model.budget, 0))
        grid = [[*grid[0], None], [None, spent, slack], [None, None, -np.ones((1, count))]]
        allowed = np.floor(model.probability * count + 1e-9)
        lower = np.concatenate([lower, np.full(count, -model.budget), [-allowed]])
        objective, whole = np.append(objective, np.zeros(count)), np.append(whole, np.ones(count))
    matrix, program = sparse.bmat(grid, format="csr"), highspy.HighsLp()
    program.num_row_, program.num_col_ = matrix.shape
    program.col_cost_ = objective
    program.col_lower_, program.col_upper_ = np.zeros(len(objective)), np.ones(len(objective))
    program.row_lower_, program.row_upper_ = lower, np.full(len(lower), np.inf)
    program.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    program.a_matrix_.start_, program.a_matrix_.index_ = matrix.indptr, matrix.indices
    program.a_matrix_.value_ = matrix.data
    if model:
        program.integrality_ = [highspy.HighsVarType(int(flag)) for flag in whole]
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.passModel(program)
    return highs
