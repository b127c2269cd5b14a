"""Reliable routes on real road maps, and risk-averse answers from any deterministic solver."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from riskroute.errors import NoRouteError, RiskrouteError, RiskrouteWarning

if TYPE_CHECKING:
    from riskroute.onestage.frontiers import Frontier, frontier
    from riskroute.onestage.objectives import MeanRisk, ProbabilityTail, ValueAtRisk
    from riskroute.onestage.result import Result
    from riskroute.onestage.solving import solve, solve_samples
    from riskroute.roads.area import Area
    from riskroute.roads.batches.running import Batch
    from riskroute.roads.depots.example import demo_depots
    from riskroute.roads.depots.plan import DepotPlan
    from riskroute.roads.depots.problem import DepotProblem
    from riskroute.roads.geometry import Point
    from riskroute.roads.hierarchy.preparing import prepare
    from riskroute.roads.network import Network
    from riskroute.roads.observed.backtesting import backtest
    from riskroute.roads.observed.fitting import fit
    from riskroute.roads.observed.observations import FitReport
    from riskroute.roads.observed.scores import Backtest
    from riskroute.roads.planner import Planner
    from riskroute.roads.readers import demo_network, demo_observations, load_network
    from riskroute.roads.readers.download import download_network
    from riskroute.roads.route import Route

__all__ = [
    "Area",
    "Backtest",
    "Batch",
    "DepotPlan",
    "DepotProblem",
    "FitReport",
    "Frontier",
    "MeanRisk",
    "Network",
    "NoRouteError",
    "Planner",
    "Point",
    "ProbabilityTail",
    "Result",
    "RiskrouteError",
    "RiskrouteWarning",
    "Route",
    "ValueAtRisk",
    "backtest",
    "demo_depots",
    "demo_network",
    "demo_observations",
    "download_network",
    "fit",
    "frontier",
    "load_network",
    "prepare",
    "solve",
    "solve_samples",
]

# Names load on first use, so that `riskroute --help` needs neither NumPy nor Numba.
_HOMES = {
    "Area": "roads.area",
    "Backtest": "roads.observed.scores",
    "Batch": "roads.batches.running",
    "DepotPlan": "roads.depots.plan",
    "DepotProblem": "roads.depots.problem",
    "FitReport": "roads.observed.observations",
    "Frontier": "onestage.frontiers",
    "MeanRisk": "onestage.objectives",
    "Network": "roads.network",
    "Planner": "roads.planner",
    "Point": "roads.geometry",
    "ProbabilityTail": "onestage.objectives",
    "Result": "onestage.result",
    "Route": "roads.route",
    "ValueAtRisk": "onestage.objectives",
    "backtest": "roads.observed.backtesting",
    "demo_depots": "roads.depots.example",
    "demo_network": "roads.readers",
    "demo_observations": "roads.readers",
    "download_network": "roads.readers.download",
    "fit": "roads.observed.fitting",
    "frontier": "onestage.frontiers",
    "load_network": "roads.readers",
    "prepare": "roads.hierarchy.preparing",
    "solve": "onestage.solving",
    "solve_samples": "onestage.solving",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'riskroute' has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(f"riskroute.{_HOMES[name]}"), name)
        return value


def __dir__() -> list[str]:
    return __all__
