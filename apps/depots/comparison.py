"""One problem with a plan under each risk model, kept in the visitor's session."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

import riskroute as rr
from riskroute import twostage as ts

from ..worlds import World
from . import tables

SECONDS_A_MODEL = 10
BUDGET_SHARE = 0.75
"""The automatic budget, as a share of the one that the expected plan would keep to anyway."""


@dataclass(eq=False)
class Comparison:
    """A problem, what it was made from, and the plans found for it so far."""

    source: Any
    problem: rr.DepotProblem
    cautions: list[str]
    _found: dict[Any, rr.DepotPlan | rr.RiskrouteError] = field(default_factory=dict)

    def plans(self) -> dict[str, rr.DepotPlan | rr.RiskrouteError]:
        """Each model's plan under the visitor's settings, or why it has none."""
        state = st.session_state
        return {
            "Expected": self._solved(ts.Expected()),
            "CVaR": self._solved(ts.CVaR((100 - state.dearest) / 100)),
            "Risk budget": self._budgeted(state.budget, state.over / 100),
            "Wasserstein": self._solved(ts.Wasserstein(state.unlike / 100)),
            "L-infinity": self._solved(ts.LInfinity(state.off / 100)),
        }

    def _solved(self, model: Any) -> rr.DepotPlan | rr.RiskrouteError:
        if model not in self._found:
            try:
                self._found[model] = self.problem.solve(model, time_limit=SECONDS_A_MODEL)
            except rr.RiskrouteError as error:
                self._found[model] = error
        return self._found[model]

    def _budgeted(self, budget: float | None, chance: float) -> rr.DepotPlan | rr.RiskrouteError:
        if budget is not None:
            return self._solved(ts.RiskBudget(budget, chance))
        if not isinstance(expected := self._solved(ts.Expected()), rr.DepotPlan):
            return expected
        usual = expected.plan.evaluation.quantile(1 - chance) - expected.plan.first_stage_cost
        found = self._solved(ts.RiskBudget(float(f"{BUDGET_SHARE * max(usual, 0):.2g}"), chance))
        if isinstance(found, ts.ImpossibleBudgetError):
            return self._solved(ts.RiskBudget(found.smallest_budget, chance))
        return found


def compared(world: World, files: list[tables.File], terms: dict[str, Any]) -> Comparison:
    """The session's comparison, made afresh if the map, the tables or the terms have changed."""
    state = st.session_state
    source = world, state.traffic, files, terms
    if "comparison" not in state or state.comparison.source != source:
        planner = world.planner(state.traffic)
        state.comparison = Comparison(source, *tables.read(planner, files, **terms))
    comparison: Comparison = state.comparison
    return comparison
