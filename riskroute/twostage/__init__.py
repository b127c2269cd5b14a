"""Two-stage planning: buy some now, and the rest at another price once demand is known."""

from riskroute.errors import ImpossibleBudgetError
from riskroute.twostage.cases import Purchase
from riskroute.twostage.evaluation import Evaluation
from riskroute.twostage.models.budget import RiskBudget
from riskroute.twostage.models.expectations import CVaR, Expected
from riskroute.twostage.models.linfinity import LInfinity
from riskroute.twostage.models.quantile import Quantile
from riskroute.twostage.models.wasserstein import Wasserstein
from riskroute.twostage.plan import Plan
from riskroute.twostage.problems.capacity import CapacityInstallation
from riskroute.twostage.problems.covering import Covering
from riskroute.twostage.problems.facility_location import FacilityLocation
from riskroute.twostage.problems.graph_covers import EdgeCover, TreeMulticut, VertexCover
from riskroute.twostage.problems.linear_program import LinearProgram
from riskroute.twostage.problems.set_cover import SetCover
from riskroute.twostage.problems.steiner_tree import SteinerTree
from riskroute.twostage.scenarios import Independent, Sampler, Scenario, Scenarios
from riskroute.twostage.solving import solve

__all__ = [
    "CVaR",
    "CapacityInstallation",
    "Covering",
    "EdgeCover",
    "Evaluation",
    "Expected",
    "FacilityLocation",
    "ImpossibleBudgetError",
    "Independent",
    "LInfinity",
    "LinearProgram",
    "Plan",
    "Purchase",
    "Quantile",
    "RiskBudget",
    "Sampler",
    "Scenario",
    "Scenarios",
    "SetCover",
    "SteinerTree",
    "TreeMulticut",
    "VertexCover",
    "Wasserstein",
    "solve",
]
