from datetime import UTC, datetime

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import riskroute as rr
from riskroute.tables.dates import stamps


def read(*texts, day_first=None):
    return stamps(pa.array(texts), "here", day_first)


@pytest.mark.parametrize(
    "text",
    [
        *["2024-03-14 17:05", "2024-03-14T17:05:00.000", "2024/3/14 17:05", "14/03/2024 17:05"],
        *["3/14/2024 5:05 PM", "14.03.2024 17:05:00", "14-Mar-24 17:05", "March 14, 2024 5:05pm"],
        *["Thu, 14 Mar 2024 17:05:00 GMT", "20240314T170500", "1710435900", "1710435900000"],
        *["14.3.2024 17.05", "20240314 17:05", "2024年3月14日 17:05", "45365.71180556"],
        *["14 March 2024 at 5:05\u202fPM", "2024-03-14_17:05", "14. 3. 2024 17:05"],
    ],
)
def test_the_usual_spellings(text):
    assert read(text).clock_s == [datetime(2024, 3, 14, 17, 5, tzinfo=UTC).timestamp()]


def test_offsets_are_kept():
    found = read(*(f"2024-03-14 17:05{end}" for end in ("Z", "+02:00", " -0530", "")))
    np.testing.assert_equal(found.offset_s, [0, 7200, -19800, np.nan])


def test_one_clear_date_settles_the_order_of_the_rest():
    assert np.diff(read("03/04/2024 8:00", "13/04/2024 8:00").clock_s) == [10 * 86400]
    assert np.diff(read("04/03/2024 8:00", "04/13/2024 8:00").clock_s) == [10 * 86400]


@pytest.mark.parametrize("texts", [["03/04/2024 8:00"], ["13/04/2024 8:00", "04/13/2024 8:00"]])
def test_an_open_order_names_the_option(texts):
    with pytest.raises(rr.RiskrouteError, match="--day-first or --month-first"):
        read(*texts)


def test_the_option_settles_the_order():
    april, march = (read("03/04/2024", day_first=first).clock_s for first in (True, False))
    assert april - march == [30 * 86400]


@given(st.text("0123456789-/:. TZ+apm", max_size=25))
def test_any_text_gives_one_reading_or_a_message(text):
    try:
        assert read(text).clock_s.shape == (1,)
    except rr.RiskrouteError as error:
        assert "--day-first" in str(error)
