"""The options that choose a risk model and say how to solve, for every command that plans."""

import functools
import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from riskroute.cli.common import at_most_one, option, tell
from riskroute.cli.status import status
from riskroute.errors import RiskrouteError
from riskroute.roads import typed

if TYPE_CHECKING:
    from riskroute.twostage.models.base import Model
    from riskroute.twostage.plan import Plan
    from riskroute.twostage.problems.base import Problem

_MODEL_OPTIONS = {
    "cvar": (str, "90%", "Plan for the mean of the costs past this level, not of all."),
    "quantile": (str, "95%", "Plan for the cost that is kept to this often."),
    "quantile_weight": (str, "SHARE", "The quantile's weight; the mean has the rest."),
    "budget": (str, "COST", "Keep the later cost within this, but for --probability."),
    "probability": (str, "5%", "How often a budget may be exceeded."),
    "buying_budget": (str, "COST", "A budget on late purchases alone."),
    "service_budget": (str, "COST", "A budget on serving clients alone."),
    "stretch": (str, "0.5", "Let the probability overshoot by this share, for a proven factor."),
    "wasserstein": (str, "RADIUS", "Plan for the worst distribution this near; or auto."),
    "metric": (str, "NAME", "discrete, asymmetric, symmetric, asymmetric-sum or symmetric-sum."),
    "linfinity": (str, "RADIUS", "Plan for each probability being this far off; or auto."),
    "max_size": (int, "K", "Unseen scenarios hold at most this many elements."),
}
_SOLVER_OPTIONS = {
    "method": (str, "NAME", "rounding, ellipsoid or exact. [default: rounding]"),
    "seed": (int, "N", "Fixes every draw. [default: 0]"),
    "gap": (str, "0.5%", "Stop once certified to be this near the optimum."),
    "time_limit": (str, "60s", "Then take the best plan so far."),
}
_GOES_WITH = {
    "quantile_weight": ("quantile",),
    "probability": ("budget", "buying_budget", "service_budget"),
    "stretch": ("budget", "buying_budget", "service_budget"),
    "budget": ("probability",),
    "buying_budget": ("probability",),
    "service_budget": ("probability",),
    "metric": ("wasserstein",),
    "max_size": ("wasserstein", "linfinity"),
}


@dataclass(frozen=True)
class Planning:
    """A model, and the keyword arguments of `twostage.solve` that the user gave."""

    model: "Model"
    options: dict[str, Any]
    chooses_radius: bool = False
    """Whether the model's radius is still to be found by cross-validation."""

    def solve(self, problem: "Problem", scenarios: Any, **more: Any) -> "Plan":
        """Choose the radius if need be, and plan, showing progress if that takes long."""
        from riskroute import twostage as ts

        model: Any = self.model
        if self.chooses_radius:
            with status("Choosing the radius") as progress:
                options: dict[str, Any] = self.options | more | {"progress": progress}
                model = ts.choose_radius(problem, scenarios, model, **options).model
            tell(f"Cross-validation chose the radius {model.radius:g}.")
        with status("Planning") as progress:
            return ts.solve(problem, scenarios, model, progress=progress, **self.options, **more)


def takes_model(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command these options, which it receives together as `planning`, a `Planning`."""
    own = dict(inspect.signature(command).parameters)
    del own["planning"]
    options = _MODEL_OPTIONS | _SOLVER_OPTIONS

    @functools.wraps(command)
    def with_options(**arguments: Any) -> None:
        planning = planning_of(**{name: arguments[name] for name in options})
        command(**{name: arguments[name] for name in own}, planning=planning)

    added = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[kind | None, option(metavar, text, _flag(name))],
        )
        for name, (kind, metavar, text) in options.items()
    ]
    parameters = [*own.values(), *added]
    vars(with_options)["__signature__"] = inspect.Signature(parameters)
    with_options.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_options


def planning_of(**typed_options: Any) -> Planning:
    """Read the options as they were typed. Those that were not given are None or left out."""
    given = {name: text for name, text in typed_options.items() if text is not None}
    budget = next((name for name in _GOES_WITH["probability"] if name in given), "budget")
    names = "cvar", "quantile", budget, "wasserstein", "linfinity"
    at_most_one(**{_flag(name)[2:]: given.get(name) for name in names})
    for name, partners in _GOES_WITH.items():
        if name in given and not given.keys() & partners:
            wanted = " or ".join(map(_flag, partners))
            raise RiskrouteError(f"{_flag(name)} goes with {wanted}. Add that, or leave it out.")
    readers: dict[str, Callable[[Any], Any]] = {
        "method": str.lower,
        "seed": int,
        "gap": lambda text: share(text, "--gap"),
        "time_limit": _seconds,
    }
    options = {name: read(given[name]) for name, read in readers.items() if name in given}
    radius = given.get("wasserstein", given.get("linfinity", ""))
    return Planning(_model(given), options, typed.plain(radius) == "auto")


def share(text: str, name: str) -> float:
    """A share from 0 to 1, ends included, written ``95%`` or ``0.95``."""
    figure, is_percent = _figure(text)
    try:
        if 0 <= (value := round(float(figure) / (100 if is_percent else 1), 15)) <= 1:
            return value
    except ValueError:
        pass
    raise RiskrouteError(f"{name} must lie from 0 to 1, written like 5% or 0.05, not {text!r}.")


def amount(text: str, name: str) -> float:
    """A number of 0 or more, with either decimal mark."""
    whole, comma, rest = typed.plain(text).partition(",")
    if comma and len(rest) == 3 and whole.strip("0"):
        raise RiskrouteError(f"{name} {text} is ambiguous. Write {whole}{rest} or {whole}.{rest}.")
    if (value := typed.number(text, name)) < 0:
        raise RiskrouteError(f"{name} must be 0 or more, not {text!r}.")
    return value


def _model(given: dict[str, Any]) -> "Model":
    from riskroute import twostage as ts

    def read(name: str, reader: Callable[[str, str], float], default: Any = None) -> Any:
        return reader(given[name], _flag(name)) if name in given else default

    if "cvar" in given:
        if (level := read("cvar", share)) == 1:
            raise RiskrouteError("--cvar must be below 100%. For the worst case: --quantile 100%.")
        return ts.CVaR(level)
    if "quantile" in given:
        return ts.Quantile(read("quantile", share), read("quantile_weight", share, 1.0))
    if "probability" in given:
        return ts.RiskBudget(
            read("budget", amount, math.inf),
            read("probability", share),
            buying=read("buying_budget", amount, math.inf),
            service=read("service_budget", amount, math.inf),
            stretch=read("stretch", _ratio),
        )
    if "wasserstein" in given:
        metric = given.get("metric", "discrete").lower()
        return ts.Wasserstein(read("wasserstein", _radius), metric, max_size=given.get("max_size"))
    if "linfinity" in given:
        return ts.LInfinity(read("linfinity", _radius), max_size=given.get("max_size"))
    return ts.Expected()


def _figure(text: str) -> tuple[str, bool]:
    words = typed.plain(text).replace(",", ".")
    figure = words.removesuffix("%").removesuffix("percent").removesuffix("per cent")
    return figure, figure != words


def _ratio(text: str, name: str) -> float:
    figure, is_percent = _figure(text)
    return amount(figure, name) / 100 if is_percent else amount(text, name)


def _radius(text: str, name: str) -> float:
    if typed.plain(text) == "auto":
        return 0.0
    try:
        return _ratio(text, name)
    except RiskrouteError:
        raise RiskrouteError(
            f"{name} takes a radius of 0 or more, like 0.05, or auto; not {text!r}."
        ) from None


def _seconds(text: str) -> float:
    is_bare = typed.plain(text).replace(".", "", 1).isdecimal()
    return typed.seconds(text + "s" * is_bare, "--time-limit")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
