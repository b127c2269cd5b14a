"""Promised against kept on real observations, with the default settings. It takes some minutes.

With `--others` it tests further periods, and the pinball target does not apply.
"""

import sys

import numpy as np

import riskroute as rr
from benchmarks._harness import Targets, dataset
from benchmarks._observed import AARHUS_TIMES, AARHUS_ZONE, aarhus, england

ENGLAND = rr.fit(england(), dataset("england/speeds.csv"))
AARHUS = rr.fit(aarhus(), dataset(AARHUS_TIMES), timezone=AARHUS_ZONE)
PERIODS = {
    "England, morning": (ENGLAND, "06:00-10:00"),
    "England, evening": (ENGLAND, "16:00-20:00"),
    "Aarhus, morning peak": (AARHUS, "07:00-09:00"),
    "Aarhus, midday": (AARHUS, "11:00-13:00"),
    "Aarhus, afternoon peak": (AARHUS, "15:00-17:00"),
}
OTHER_PERIODS = {
    "Aarhus, 08:00 sharp": (AARHUS, "08:00"),
    "Aarhus, late morning": (AARHUS, "09:00-11:00"),
    "Aarhus, evening": (AARHUS, "18:00-22:00"),
}

with Targets() as targets:
    gains = []
    for name, (network, depart) in (OTHER_PERIODS if "--others" in sys.argv else PERIODS).items():
        result = rr.backtest(network, depart=depart, days="weekdays")
        print(f"{name}\n{result.summary()}")
        scores = result.scores.set_index(["plan", "promised"])
        for promised, points in (0.8, 4), (0.9, 4), (0.95, 2):
            miss = 100 * abs(scores.kept["reliable route", promised] - promised)
            targets.at_most(f"points from {promised:.0%}", miss, points)
        ours, theirs = (scores.pinball_s[p, 0.95] for p in ("reliable route", "independent normal"))
        gains.append(100 * (1 - ours / theirs))
        print(f"  pinball loss at 95% is {gains[-1]:.1f}% below the independent normal model's\n")
    if "--others" not in sys.argv:
        targets.at_least("mean reduction in pinball loss, %", float(np.mean(gains)), 20)
