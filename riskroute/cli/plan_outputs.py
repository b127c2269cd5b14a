"""What `riskroute plan` prints and writes."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from riskroute.cli.common import check_output, tell
from riskroute.cli.models import Planning
from riskroute.cli.status import status
from riskroute.errors import RiskrouteError
from riskroute.figures import saved_axes
from riskroute.files import atomic_write

if TYPE_CHECKING:
    from riskroute.twostage import Evaluation, Plan
    from riskroute.twostage.problems.base import Problem

_TABLES, _PICTURES = (".csv", ".parquet"), (".png", ".svg", ".pdf")
_SUFFIXES = {"output": (".json", *_TABLES), "plot": _PICTURES, "curve": _TABLES + _PICTURES}


def check(inputs: Sequence[str | None], **paths: str | None) -> None:
    """Refuse, before any work is done, files that cannot all be written."""
    names: dict[Path, str] = {}
    for name, path in paths.items():
        if path is None:
            continue
        if _suffix(path) not in _SUFFIXES[name]:
            *some, last = _SUFFIXES[name]
            raise RiskrouteError(
                f"Cannot tell the format of {path}. End its name in {', '.join(some)} or {last}."
            )
        check_output(path, *inputs)
        if (other := names.setdefault(Path(path).expanduser().resolve(), name)) != name:
            raise RiskrouteError(f"--{other} and --{name} both name {path}. Give each its own.")


def summary(plan: "Plan", held_out: "Evaluation | None") -> str:
    """The plan's summary, and how it did on other scenarios."""
    from riskroute.twostage.reporting import figure

    if held_out is None:
        return plan.summary()
    line = (
        f"Total cost over the held-out scenarios: mean {figure(held_out.mean)}, median "
        f"{figure(held_out.quantile(0.5))}, 19 in 20 within {figure(held_out.quantile(0.95))}"
    )
    if held_out.exceedance is not None:
        line += f"\nThere, your budget is exceeded with probability {held_out.exceedance:.4g}"
    return f"{plan.summary()}\n{line}"


def save_plan(path: str, plan: "Plan", as_json: str) -> None:
    """Write the whole plan, or a table of what to buy now."""
    from riskroute.twostage.files.answers import purchase_columns

    if _suffix(path) in _TABLES:
        _save_table(purchase_columns(plan), path)
    else:
        with atomic_write(path) as file:
            file.write(f"{as_json}\n".encode())
    tell(f"Wrote {path}")


def save_plot(path: str, plan: "Plan") -> None:
    """Draw the chance of exceeding each cost."""
    with saved_axes(path) as axes:
        plan.plot(axes)
    tell(f"Wrote {path}")


def save_curve(
    path: str, planning: Planning, problem: "Problem", scenarios: Any, client: Any
) -> None:
    """Solve the budget at several probabilities, and write or draw the costs."""
    from riskroute.twostage import risk_curve

    model: Any = planning.model
    with status("Tracing the curve") as progress:
        options = planning.options | {"client": client, "progress": progress}
        curve = risk_curve(problem, scenarios, model, **options)
    if _suffix(path) in _TABLES:
        _save_table(dict(curve.table.items()), path)
    else:
        with saved_axes(path) as axes:
            curve.plot(axes)
    tell(f"Wrote {path}")


def _save_table(columns: dict[str, Any], path: str) -> None:
    import pyarrow as pa

    from riskroute.tables.writing import write_table

    arrays = {name: pa.array(cells, from_pandas=True) for name, cells in columns.items()}
    write_table(pa.table(arrays), path)


def _suffix(path: str) -> str:
    return Path(path).suffix.lower()
