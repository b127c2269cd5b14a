import pytest

from riskroute import RiskrouteError
from riskroute import twostage as ts

COVER = "2 3\n5 6 7\n2 1 3\n1\n2\n"
FACILITIES = "2 1\ncapacity 30.\n9 20.\n4 1.5 2.5\n"
STP = """SECTION Graph
Nodes 3
Edges 2
E 1 2 4
E 2 3 5.5 # The river
END
SECTION Terminals
Terminals 2
T 3
T 1
END
EOF
"""
DIMACS = "c A path\np edge 4 3\nn 2 9\ne 1 2\ne 3 2\ne 3 4\n"


@pytest.fixture
def read(write):
    return lambda text, **options: ts.read_problem(write(text, "p.txt"), inflation=2, **options)


def test_set_cover_is_labelled_from_1(read):
    problem = read(COVER)
    assert (problem.items, problem.recourse_cost.tolist()) == ([1, 2, 3], [10, 12, 14])
    assert problem.labels(ts.solve(problem, [{2}]).first_stage) == [2]


def test_facility_location_drops_capacities_and_demands(read):
    problem = read(FACILITIES)
    assert (problem.items, problem.elements.labels) == ([1, 2], [1])
    assert (problem.cost.tolist(), problem.assignment_cost.tolist()) == ([30, 20], [[1.5], [2.5]])


def test_a_set_cover_with_every_entry_is_not_taken_for_facility_location(read):
    assert isinstance(read("2 2\n1.5 1.5\n2 1 2\n2 1 2\n"), ts.SetCover)


@pytest.mark.parametrize(("root", "terminals"), [("", [1]), ("Root 2\n", [3, 1])])
def test_the_root_is_the_root_line_or_the_first_terminal(read, root, terminals):
    problem = read(STP.replace("T 3", root + "T 3"))
    assert (problem.elements.labels, problem.recourse_cost.tolist()) == (terminals, [8, 11])


def test_stp_keywords_have_any_case_and_drawings_are_skipped(read):
    drawn = STP.replace("EOF", "SECTION Coordinates\nDD 1 0 0\nEND\nEOF")
    assert read(drawn.lower()).items == [(1, 2), (2, 3)]


def test_dimacs_weights_are_prices(read):
    problem = read(DIMACS)
    assert dict(zip(problem.items, problem.cost, strict=True)) == {1: 1, 2: 9, 3: 1, 4: 1}


def test_an_edge_in_both_directions_is_one_edge(read):
    assert read("p edge 2 2\ne 1 2\ne 2 1\n").elements.labels == [(1, 2)]


def test_the_complement_has_the_lacking_edges_and_no_weights(read):
    problem = read(DIMACS, format="dimacs-complement")
    assert (problem.elements.labels, set(problem.cost)) == ([(1, 3), (1, 4), (2, 4)], {1})


@pytest.mark.parametrize("text", [COVER, FACILITIES, STP, DIMACS])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_is_the_same_problem(read, text, encoding):
    saved, plain = read(text.replace("\n", "\r\n").encode(encoding)), read(text)
    assert (saved.items, saved.cost.tolist()) == (plain.items, plain.cost.tolist())


@pytest.mark.parametrize("text", [COVER, FACILITIES, STP, DIMACS])
def test_inflation_is_needed(write, text):
    with pytest.raises(RiskrouteError, match=r"only the prices of now.*--inflation 3"):
        ts.read_problem(write(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1000000000 5\n1", "line 1: the header claims 1,000,000,000 rows.*the limit"),
        ("9000000 9000000\n1.5 2", "line 1: these counts need at least"),
        (COVER.replace("1 3", "1 4"), "line 3: a column of row 1 is '4'.*from 1 to 3"),
        (COVER.replace("6", "-6"), "line 2: the cost of column 2 is '-6'"),
        (COVER.replace("6", "6,5"), "line 2: the cost of column 2 is '6,5'"),
        (COVER.replace("1\n2\n", "0\n"), "line 4: no column covers row 2"),
        (COVER + "1\n", "line 6: the file goes on with '1'"),
        (COVER[:-2], "line 4: the file ends before a column of row 2"),
        (FACILITIES.replace("2.5", "nan"), "line 4: a cost of client 1 is 'nan'"),
        (STP.replace("Nodes 3", "Nodes 1000000000"), "line 2: the header claims"),
        (STP.replace("E 1 2 4\n", ""), "claims 2 edges but lists 1"),
        (STP.replace("T 1\n", ""), "claims 2 terminals but lists 1"),
        (STP.replace("E 1 2 4", "A 1 2 4"), "line 4: 'A' is not.*undirected"),
        (STP.replace("E 1 2 4", "E 1 2 4 7"), "line 4: the line goes on"),
        (STP.replace("T 1", "TP 1 5"), "line 10: 'TP' is not"),
        (STP.replace("T 1", "T 0"), "line 10: the terminal is '0'"),
        (STP.replace("EOF", "SECTION MaximumDegrees\nMD 1\nEND"), "line 12.*changes the problem"),
        (STP[:-8], "line 7: this section has no END"),
        (STP.partition("SECTION T")[0], "no SECTION Terminals"),
        (DIMACS[:-6], "claims 3 edges but lists 2"),
        (DIMACS.replace("edge", "sp"), "line 2: only an undirected graph"),
        (DIMACS + "n 2 1\n", "line 7: node 2 has a weight already"),
        ("scenario,element\n1,2\n", "is no JSON, OR-Library, STP or DIMACS problem"),
    ],
)
def test_an_error_names_the_file_and_the_line(read, text, message):
    with pytest.raises(RiskrouteError, match=f"p.txt.*{message}"):
        read(text)


def test_a_vast_complement_is_refused_at_once(read):
    with pytest.raises(RiskrouteError, match="which is the limit"):
        read("p edge 9000000 1\ne 1 2\n", format="dimacs-complement")


def test_an_unknown_format_lists_the_known(read):
    with pytest.raises(RiskrouteError, match="one of json, orlib-cover"):
        read(COVER, format="scp")


@pytest.mark.parametrize(
    ("name", "kind", "optimum"),
    [
        ("scp41.txt", None, 429),
        ("cap71.txt", None, 932615.75),
        ("b01.stp", None, 82),
        ("MANN_a9.clq", "dimacs-complement", 29),
    ],
)
def test_published_instances_have_their_published_optimum(datasets, name, kind, optimum):
    problem = ts.read_problem(datasets / "benchmarks" / name, inflation=2, format=kind)
    plan = ts.solve(problem, [set(problem.elements.labels)], method="exact", gap=0)
    assert plan.value == pytest.approx(optimum)
