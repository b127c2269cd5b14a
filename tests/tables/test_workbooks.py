from datetime import date, datetime, time, timedelta

import pytest
from openpyxl.utils.datetime import MAC_EPOCH

import riskroute as rr
from riskroute.tables import Column, read_table
from tests.spreadsheets import rewritten, workbook

MOMENT = datetime(2024, 3, 4, 8, 15)
HEADER = ["edge", "time", "seconds"]
ROWS = [HEADER, ["ab", MOMENT, 90.125]]
EXPECTED = [(MOMENT - datetime(1970, 1, 1)).total_seconds()], [90.125]


def read(network, path, **options):
    readings = rr.fit(network, path, **options).observations
    return readings.clock_s.tolist(), readings.seconds.tolist()


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        [["Survey of 2024"], [], [None, *HEADER], [], [None, " ab ", MOMENT, 90.125], [], []],
        [HEADER, ["ab", MOMENT - timedelta(milliseconds=3), timedelta(seconds=90.125)]],
        [HEADER, ["ab", 45355.34375, 90.125]],
        [HEADER, ["ab", "4 March 2024 8:15 AM", "90.125"]],
        [
            ["Date", "Time", "Edge", "Seconds", "x"],
            [date(2024, 3, 4), time(8, 15), "ab", 90.125, "1,5"],
        ],
    ],
)
def test_a_sheet_gives_the_clean_files_result(abc, write, rows):
    assert read(abc, write(workbook(data=rows), "o.xlsx")) == EXPECTED


def test_dates_that_count_from_1904(abc, write):
    content = workbook(data=ROWS, edit=lambda book: setattr(book, "epoch", MAC_EPOCH))
    assert read(abc, write(content, "o.xlsx")) == EXPECTED


def test_the_sheet_with_the_columns_is_found(abc, write):
    def hide(book):
        book["old"].sheet_state = "hidden"

    content = workbook(notes=[["time"]], old=[HEADER], data=ROWS, edit=hide)
    assert read(abc, write(content, "o.xlsx")) == EXPECTED


def test_two_fitting_sheets_need_a_choice(abc, write, command, tmp_path):
    path = write(workbook(May=[HEADER, ["ab", MOMENT, 50]], June=ROWS), "o.xlsx")
    fit = "fit", tmp_path / "abc.csv", path, "-o", tmp_path / "a.rrnet"
    assert "both 'May' and 'June'. Say which with --sheet" in command(*fit)[2]
    assert "no sheet 'July'" in command(*fit, "--sheet", "July")[2]
    assert read(abc, path, sheet="june") == EXPECTED


def test_ids_read_as_the_sheet_shows_them(write):
    def pad(book):
        book["data"]["A2"].number_format = "000"

    path = write(workbook(data=[["id"], [7], [7.0], ["07"], [12345678901]], edit=pad))
    assert read_table(path, [Column("id")]).labels(Column("id")) == [
        "007",
        "7",
        "07",
        "12345678901",
    ]


def test_an_error_names_the_sheet_and_its_row(write):
    path = write(workbook(notes=[], data=[["Title"], ["size"], [], ["#N/A"]]))
    with pytest.raises(rr.RiskrouteError, match="sheet 'data', row 4: size is '#N/A'"):
        read_table(path, [Column("size")]).figures(Column("size"))


def test_trips_take_excels_times_and_percentages(two_roads, write):
    rows = [
        ["From", "To", "Depart", "Confidence", "Deadline"],
        ["A", "B", MOMENT, 0.975],
        ["A", "B", time(8, 15), None, time(0, 2)],
    ]
    batch = rr.Batch(rr.Planner(rr.load_network(two_roads)))
    answers = batch.routes(write(workbook(data=rows), "trips.xlsx"))
    assert answers.depart.tolist() == ["2024-03-04T08:15:00", "08:15:00"]
    assert (answers.probability[0], answers.budget_s[1]) == pytest.approx((0.975, 120))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_not_expanded(abc, write, encoding):
    def declare(xml):
        text = '<!DOCTYPE w [<!ENTITY e "90">]>' + xml.decode().replace("90.125", "&e;")
        return text.encode(encoding)

    with pytest.raises(rr.RiskrouteError, match="declares XML entities"):
        read(abc, write(rewritten(workbook(data=ROWS), declare), "o.xlsx"))


def test_deeply_nested_xml_is_damage(abc, write):
    content = rewritten(workbook(data=ROWS), lambda xml: xml.replace(b"<v>", b"<v>" * 200_000))
    with pytest.raises(rr.RiskrouteError, match="damaged"):
        read(abc, write(content, "o.xlsx"))
