"""Whatever a map or a table calls things, the names stay text in all that we write."""

import csv
import json
import unicodedata
from xml.etree import ElementTree

import pytest

NAME = '[bold red]\x1b[2J\x9b\u202e]]></name><x a="&e;"/>'
FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\uff1dA1", "=A1\n=A2"]
ENDS = "--from", "A", "--to", "B"


def table(write, name, *rows):
    lines = (",".join('"' + str(cell).replace('"', '""') + '"' for cell in row) for row in rows)
    return write("\n".join(lines), name)


@pytest.fixture
def roads(write):
    header = [
        "id",
        "from",
        "to",
        "mean_s",
        "std_s",
        "name",
        "from_lat",
        "from_lon",
        "to_lat",
        "to_lon",
    ]
    rows = (
        [n, "A", end, 9, 1, NAME, 1, 1, 1, 1.001] for n, end in enumerate(["B", NAME, *FORMULAS])
    )
    return table(write, "roads.csv", header, *rows)


def is_inert(text):
    return not {unicodedata.category(c) for c in text.replace("\n", "")} & {"Cc", "Cf"}


def test_the_terminal_gets_no_control_characters_and_no_markup_is_applied(roads, write, command):
    odd = table(write, "odd.csv", ["edge", "time", NAME], [0, "2024-01-01 08:00", 5])
    for arguments in [
        ("route", roads, *ENDS),
        ("route", roads, "--from", NAME, "--to", "A"),
        ("route", roads, *ENDS, "--json"),
        ("fit", roads, odd, "-o", roads.with_suffix(".rrnet")),
    ]:
        text = "".join(command(*arguments)[1:])
        assert "[bold red]" in text
        assert is_inert(text)


def test_gpx_and_geojson_hold_the_name_as_text(roads, command, tmp_path):
    for name in "a.gpx", "a.geojson":
        assert command("route", roads, *ENDS, "-o", tmp_path / name)[0] == 0
        assert is_inert((tmp_path / name).read_text("utf-8"))
    assert ElementTree.parse(tmp_path / "a.gpx").findtext(".//{*}name").endswith(NAME[-22:])
    [feature] = json.loads((tmp_path / "a.geojson").read_text())["features"]
    assert feature["properties"]["streets"] == [NAME]


@pytest.mark.parametrize("name", ["batch", "matrix"])
def test_no_cell_of_a_csv_file_is_a_formula(roads, write, command, tmp_path, name):
    rows = ([text, "A", text, text] for text in FORMULAS)
    places = table(write, "places.csv", ["id", "from", "to", "place"], *rows)
    inputs = [places] if name == "batch" else ["--origins", places]
    assert command(name, roads, *inputs, "-o", tmp_path / "out.csv")[0] == 0
    with (tmp_path / "out.csv").open(encoding="utf-8", newline="") as file:
        cells = {cell for row in csv.reader(file) for cell in row}
    assert {"'" + text for text in FORMULAS} <= cells
    assert not cells & set(FORMULAS)
