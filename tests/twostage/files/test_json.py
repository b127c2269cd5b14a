import gzip
import json
import math
from pathlib import Path

import pytest

from riskroute import RiskrouteError
from riskroute import twostage as ts
from riskroute.twostage.files import json_scenarios, reading
from riskroute.twostage.files.reading import read_contents

FIXTURES = Path(__file__).parents[2] / "fixtures/problems-v1"
COVER = {"version": 1, "problem": "set_cover", "sets": [["a"], ["b"]], "cost": 1, "inflation": 2}


@pytest.mark.parametrize(
    ("name", "labels", "value"),
    [
        ("set_cover", ["north"], 2 + 0.25 * 2 + 0.25 * 8),
        ("vertex_cover", [1, 3], 1 + 2),
        ("edge_cover", [("a", "b")], 1 + 6 / 2),
        ("tree_multicut", [("a", "b")], 1),
        ("covering", [0, 0, 1], 2 + 3),
        ("facility_location", ["west"], 3 + (1 + (15 + 2 + 2)) / 2),
        ("steiner_tree", [("a", "b")], 2 + 9 / 2),
        ("capacity_installation", [("a", "b"), ("b", "c")], 2 + 4 + 4 * 3 / 2),
        ("linear_program", [0], 2 + ((3 + 10) + 2 * 5) / 2),
    ],
)
def test_version_1_gives_the_optimum_found_by_hand(name, labels, value):
    contents = read_contents(FIXTURES / f"{name}.json")
    plan = ts.solve(contents.problem, contents.scenarios, method="exact", samples=5)
    assert contents.problem.labels(plan.first_stage) == labels
    assert plan.value == pytest.approx(value)


def test_distances_are_put_in_the_order_of_the_elements():
    contents = read_contents(FIXTURES / "set_cover.json")
    assert contents.problem.elements.labels == ["a", "b", 7]
    assert contents.robust_options["collection"] == [{"a", 7}]
    expected = [[0, 1, 5], [1, 0, math.inf], [5, math.inf, 0]]
    assert contents.robust_options["distances"].tolist() == expected


def test_inflation_replaces_the_later_prices_of_the_file():
    problem = ts.read_problem(FIXTURES / "set_cover.json", inflation=10)
    assert problem.recourse_cost.tolist() == [20, 30]


def test_a_problem_can_stand_in_for_a_table():
    problem = ts.read_problem(FIXTURES / "set_cover.json")
    scenarios = ts.read_scenarios(FIXTURES / "set_cover.json", problem)
    assert scenarios.probabilities.tolist() == [0.5, 0.25, 0.25]
    assert scenarios.scenarios[1].budget == 9


def test_a_number_and_its_text_are_one_label(write):
    path = write(json.dumps(COVER | {"sets": [[7], ["7", 8]]}), "p.json")
    assert ts.read_problem(path).elements.labels == [7, 8]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_any_unicode_and_line_ending_is_read_also_compressed(write, encoding):
    text = json.dumps(COVER | {"sets": {"Zürich": ["é"]}}, indent=1, ensure_ascii=False)
    path = write(gzip.compress(text.replace("\n", "\r\n").encode(encoding)), "problem")
    assert ts.read_problem(path).items == ["Zürich"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2, "new": 1}, "version: give 1, the only version"),
        ({"version": None}, 'Add "version": 1'),
        ({"problem": "set cover"}, "Did you mean 'set_cover'"),
        ({"senarios": []}, "'senarios' is unknown. Did you mean 'scenarios'"),
        ({"root": 1}, "'root' is unknown. Use only version"),
        ({"sets": None}, "the key 'sets' is missing"),
        ({"sets": [["a", 1.5]]}, r"sets\[0\]\[1\]: give a whole number, or a name"),
        ({"sets": ["ab"]}, r"sets\[0\]: give a list"),
        ({"cost": [1, -2]}, r"cost\[1\]: give a number from 0 to 1e\+15, not -2"),
        ({"cost": [1]}, "cost: give a list of numbers of length 2; the list's length is 1"),
        ({"sets": {"x": [1], "y": [2]}, "cost": [1, 2]}, "cost: these sets have no order"),
        ({"cost": "1"}, "cost: give a number"),
        ({"cost": True}, "cost: give a number"),
        ({"cost": math.nan}, "cost: give a number"),
        ({"cost": {"0": 1}}, "cost: the set 1 is missing"),
        ({"inflation": None}, "no later prices.*--inflation"),
        ({"recourse_cost": 3}, "recourse_cost and inflation both"),
        ({"scenarios": [["a"], ["c"]]}, r"scenarios\[1\]\[0\]: 'c' is no element"),
        ({"scenarios": [{"demand": [], "probabilty": 1}]}, "Did you mean 'probability'"),
        ({"scenarios": [{"demand": [], "probability": 1}, []]}, r"\[1\]: it has no probability"),
        ({"scenarios": [{"demand": [], "probability": 0.9}]}, "scenarios: The probabilities sum"),
        ({"scenarios": [{"demand": {"a": 2}}]}, r"scenarios\[0\]: the demand of element 'a' is 2"),
        ({"scenarios": [[]], "independent": 0.5}, "Keep one"),
        ({"independent": 15}, "independent: give a number from 0 to 1"),
        ({"distances": {"between": ["a", "a"], "matrix": []}}, "a is listed twice"),
    ],
)
def test_an_error_names_the_file_and_the_key(write, change, message):
    document = {key: value for key, value in (COVER | change).items() if value is not None}
    with pytest.raises(RiskrouteError, match=f"p.json.*{message}"):
        ts.read_problem(write(json.dumps(document), "p.json"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"version": 1,\n "cost": 1,\n}', "not valid JSON.*line [23]"),
        ('{"cost": 1, "cost": 2}', "'cost' appears twice"),
        ("[" * 100_000, "nested more than 100 levels"),
        ("[1]", "give an object"),
        ("PK\3\4\0\0 and so on", "is not text. Save the problem"),
    ],
    ids=["comma", "repeat", "deep", "list", "binary"],
)
def test_broken_json_is_refused(write, text, message):
    with pytest.raises(RiskrouteError, match=message):
        ts.read_problem(write(text, "p.json"))


def test_prices_of_nodes_cannot_be_a_list(write):
    document = json.loads((FIXTURES / "vertex_cover.json").read_text()) | {"cost": [1, 2, 3]}
    with pytest.raises(RiskrouteError, match="nodes have no order"):
        ts.read_problem(write(json.dumps(document), "p.json"))


@pytest.mark.parametrize(
    ("module", "limit"), [(reading, "MAX_PROBLEM_BYTES"), (json_scenarios, "MAX_SCENARIOS")]
)
def test_a_file_past_a_limit_is_refused(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(RiskrouteError, match="which is the limit"):
        ts.read_problem(FIXTURES / "set_cover.json")
