"""`riskroute plan`."""

import json
from contextlib import closing, nullcontext
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from riskroute.cli import plan_outputs as outputs
from riskroute.cli.batches import Scheduler
from riskroute.cli.common import JsonOption, option
from riskroute.cli.models import Planning, amount, share, takes_model
from riskroute.cli.status import status
from riskroute.cli.tables import Decimal, Encoding, Sheet
from riskroute.errors import RiskrouteError

if TYPE_CHECKING:
    from riskroute.twostage.files.reading import Contents

_PROBLEM = "A JSON, OR-Library, STP or DIMACS file. To try one, give example:crews.json."
_SCENARIOS = "A table with the columns scenario and element, or with a column for each element."
_FORMATS = "json, orlib-cover, orlib-facility, stp, dimacs or dimacs-complement."


@takes_model
def plan(
    problem_file: Annotated[str, typer.Argument(metavar="PROBLEM", help=_PROBLEM)],
    table: Annotated[
        str | None, typer.Argument(metavar="[SCENARIOS]", help=_SCENARIOS, show_default=False)
    ] = None,
    inflation: Annotated[
        str | None, option("3", "Later prices are this many times those of now.")
    ] = None,
    problem_format: Annotated[str | None, option("NAME", _FORMATS, "--format")] = None,
    independent: Annotated[
        str | None, option("15%", "In place of SCENARIOS: each element comes up this often.")
    ] = None,
    samples: Annotated[int | None, option("N", "How many scenarios to draw for a sample.")] = None,
    replicates: Annotated[int | None, option("N", "How many samples. [default: 5]")] = None,
    evaluate: Annotated[str | None, option("TABLE", "Also try the plan on these.")] = None,
    output: Annotated[
        str | None,
        option("FILE", "The plan as .json, or what to buy as .csv or .parquet.", "--output", "-o"),
    ] = None,
    plot: Annotated[str | None, option("FILE", "Draw the costs, as .png, .svg or .pdf.")] = None,
    curve: Annotated[
        str | None, option("FILE", "Cost against a budget's probability: a table or a picture.")
    ] = None,
    as_json: JsonOption = False,
    scheduler: Scheduler = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    *,
    planning: Planning,
) -> None:
    """Decide what to buy now, when the rest must be bought later at a higher price."""
    from riskroute import twostage as ts
    from riskroute.twostage.files import answers
    from riskroute.twostage.files.examples import located
    from riskroute.twostage.files.reading import read_contents

    if curve is not None and not isinstance(planning.model, ts.RiskBudget):
        raise RiskrouteError("--curve goes with --budget. Add that, or leave it out.")
    inputs = [name and str(located(name)) for name in (problem_file, table, evaluate)]
    outputs.check(inputs, output=output, plot=plot, curve=curve)
    contents = read_contents(
        problem_file,
        inflation=None if inflation is None else amount(inflation, "--inflation"),
        format=problem_format and problem_format.lower(),
        encoding=encoding,
    )
    problem, saved = contents.problem, {"encoding": encoding, "sheet": sheet, "decimal": decimal}
    scenarios = _scenarios(contents, table, independent, saved)
    unseen = None if evaluate is None else ts.read_scenarios(evaluate, problem, **saved)
    planning = _completed(planning, contents, scenarios, samples=samples, replicates=replicates)
    with _cluster(scheduler) as client:
        if curve is not None:  # First, since it shows what is possible if the plan is not.
            outputs.save_curve(curve, planning, problem, scenarios, client)
        found = planning.solve(problem, scenarios, client=client)
        with status("Evaluating"):
            held_out = None if unseen is None else found.evaluate(unseen, client=client)
            figures = answers.plan_fields(found)
            figures["held_out"] = held_out and answers.evaluation_fields(held_out)
            as_text = json.dumps(figures)
            answer = as_text if as_json else outputs.summary(found, held_out)
    if output is not None:
        outputs.save_plan(output, found, as_text)
    if plot is not None:
        outputs.save_plot(plot, found)
    print(answer)


def _scenarios(
    contents: "Contents", table: str | None, independent: str | None, saved: dict[str, Any]
) -> Any:
    from riskroute import twostage as ts

    if table is not None and independent is not None:
        raise RiskrouteError("SCENARIOS and --independent cannot be combined. Give one of them.")
    if table is not None:
        return ts.read_scenarios(table, contents.problem, **saved)
    if independent is not None:
        return ts.Independent(share(independent, "--independent"))
    if contents.scenarios is None:
        raise RiskrouteError(
            "The problem lists no scenarios. Name a table of them after it, or say how often each "
            f"{contents.problem.elements.noun} comes up, as in --independent 15%."
        )
    return contents.scenarios


def _completed(
    planning: Planning, contents: "Contents", scenarios: Any, **sampling: int | None
) -> Planning:
    """With the options for sampling, and what the problem's file has for a robust model."""
    from riskroute import twostage as ts

    given = {name: count for name, count in sampling.items() if count is not None}
    if given and isinstance(scenarios, ts.Scenarios):
        raise RiskrouteError(
            f"--{next(iter(given))} is for drawn scenarios, as with --independent, but these are "
            "listed and all count. Leave it out."
        )
    model: Any = planning.model
    taken = {one.name for one in fields(model)}
    robust = {name: value for name, value in contents.robust_options.items() if name in taken}
    return replace(planning, model=replace(model, **robust), options=planning.options | given)


def _cluster(scheduler: str | None) -> Any:
    if scheduler is None:
        return nullcontext()
    from riskroute.roads.batches.cluster import connect

    return closing(connect(scheduler))
