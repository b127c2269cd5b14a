import pytest

import riskroute as rr
from riskroute.roads import typed


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("25min", 1500),
        ("25 m", 1500),
        ("1h30", 5400),
        ("1,5 h", 5400),
        ("2min 5s", 125),
        ("90S", 90),
    ],
)
def test_lengths_of_time(text, seconds):
    assert typed.seconds(text, "--deadline") == seconds


@pytest.mark.parametrize("text", ["", "25", "-5min", "soon", "1:30"])
def test_an_unclear_length_of_time_is_refused(text):
    with pytest.raises(rr.RiskrouteError, match="--deadline"):
        typed.seconds(text, "--deadline")


@pytest.mark.parametrize("text", ["95%", "95 %", "0.95", ".95", "0,95", "9.5E-01"])
def test_shares(text):
    assert typed.share(text, "--confidence") == 0.95


@pytest.mark.parametrize("text", ["-29.5,-71", "-29.5, -71", "(-29.5 -71.0)", "29.5°S, 71°W"])
def test_coordinates(text):
    assert typed.place(text) == rr.Point(lat=-29.5, lon=-71)


@pytest.mark.parametrize("text", ["Ruta 5", "node:7", "21 de Mayo"])
def test_other_places_stay_text(text):
    assert typed.place(text) == text
