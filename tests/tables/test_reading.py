import gzip
import io
import warnings
import zipfile

import pandas as pd
import pytest

import riskroute as rr
from riskroute.tables import Column, read_table
from riskroute.tables.units import METRES, METRES_A_SECOND

NAME, LENGTH = Column("name"), Column("length", units=METRES)


def read(source, **options):
    table = read_table(source, [NAME, LENGTH], **options)
    return dict(zip(table.labels(NAME), table.figures(LENGTH).tolist(), strict=True))


def zipped(**members):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in members.items():
            archive.writestr(f"{name}.csv", text)
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Łódź", "cp1250"), ("Москва", "cp1251"), ("東京", "shift_jis"), ("北京", "gbk")],
)
def test_a_code_page_is_read_by_its_name(write, name, encoding):
    path = write(f"name,length_m\n{name},5".encode(encoding))
    assert read(path, encoding=encoding) == {name: 5}
    with (
        pytest.raises((UserWarning, rr.RiskrouteError), match="--encoding"),
        warnings.catch_warnings(action="error"),
    ):
        read(path)


@pytest.mark.parametrize("saved_as", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_unicode_stays_unicode_whatever_code_page_is_named(write, saved_as):
    assert read(write("name,length_m\nÅl,5".encode(saved_as)), encoding="cp1251") == {"Ål": 5}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"encoding": "klingon"}, "not an encoding"),
        ({"encoding": "zlib"}, "not an encoding"),
        ({"encoding": "ascii"}, "line 2: a character is not ascii"),
        ({"decimal": "dot dot"}, "point or comma"),
    ],
)
def test_a_wrong_option_is_refused(write, options, message):
    with pytest.raises(rr.RiskrouteError, match=message):
        read(write(b"name,length_m\n\xc5l,5"), **options)


@pytest.mark.parametrize(
    ("cell", "by_comma", "by_point"), [("1,234", 1.234, 1234), ("1.234", 1234, 1.234)]
)
def test_an_open_decimal_mark_names_the_column_and_the_option(write, cell, by_comma, by_point):
    path = write(f"name;length_m\na;{cell}")
    message = "length_m.*--decimal comma"
    with (
        pytest.raises((UserWarning, rr.RiskrouteError), match=message),
        warnings.catch_warnings(action="error"),
    ):
        read(path)
    assert read(path, decimal="comma") == {"a": by_comma}
    assert read(path, decimal="point") == {"a": by_point}


def test_a_column_that_shows_its_decimal_mark_keeps_it(write):
    assert read(write("name,length_m\na,1.234\nb,0.5"), decimal="comma") == {"a": 1.234, "b": 0.5}


@pytest.mark.parametrize(
    "content",
    [
        'Name,"Length\n(km)"\n007,1.5',
        'A title with one " mark\nname,length_m\n007,1500',
        "sep=;\nname;length in miles\n007;1500 m",
        "name|length_m\n007|1 500",
        "name,length_m\n007,\uff11\uff15\uff10\uff10",
        zipped(notes="Nothing here", roads="name,length_m\n007,1500"),
    ],
)
def test_more_ways_to_save_the_same_table(write, content):
    assert read(write(content)) == {"007": 1500}


@pytest.mark.parametrize(
    ("header", "size"),
    [("Speed (m/s)", 1), ("speed km/h", 1 / 3.6), ("Speed(miles/hour)", 0.44704)],
)
def test_units_of_speed(header, size):
    assert Column("speed", units=METRES_A_SECOND).match(header) == (0, size)


def test_two_fitting_tables_in_a_zip_file_need_a_choice(write):
    path = write(zipped(a="name,length_m\na,1", b="name,length_m\nb,2"))
    with pytest.raises(rr.RiskrouteError, match="--sheet"):
        read(path)
    assert read(path, sheet="b.csv") == {"b": 2}


def test_long_ids_that_pandas_holds_as_floats_keep_their_digits():
    assert read(pd.DataFrame({"name": [12345678901.0], "length_m": 1})) == {"12345678901": 1}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"old \.xls"),
        (zipped(a="name,length_m\na,1")[:40], "cut short"),
        (gzip.compress(zipped(a="name")), "a second time"),
    ],
)
def test_a_file_that_we_cannot_open_says_what_to_do(write, content, message):
    with pytest.raises(rr.RiskrouteError, match=message):
        read(write(content))


@pytest.mark.parametrize(
    ("others_s", "message"), [(4, "a typical link is driven at 900"), (60, "row 2: .* 900 km/h")]
)
def test_an_edge_that_nobody_drives_so_fast_gets_a_warning(write, others_s, message):
    rows = f"1,2,4,1,1000\n2,3,{others_s},1,1000\n3,4,{others_s},1,1000"
    with pytest.warns(UserWarning, match=f"{message}.*Check the units"):
        rr.load_network(write("from,to,mean_s,std_s,length_m\n" + rows))
