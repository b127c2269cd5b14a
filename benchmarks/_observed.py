"""The networks with observed travel times."""

import numpy as np
import pandas as pd

from benchmarks._harness import dataset
from riskroute.roads.network import Given, Network

AARHUS_TIMES = "aarhus/travel_time_s.csv.gz"
AARHUS_ZONE = "Europe/Copenhagen"


def aarhus() -> Network:
    """Bluetooth links, at their nominal times."""
    links = pd.read_csv(dataset("aarhus/trafficMetaData.csv"))
    columns = "REPORT_ID", "POINT_1_NAME", "POINT_2_NAME", "DISTANCE_IN_METERS", "DURATION_IN_SEC"
    return _network(*(links[name] for name in columns))


def england() -> Network:
    """The Strategic Road Network, at its free-flow times."""
    links = pd.read_csv(dataset("england/E2_edge_table.csv"), sep=";")
    ends = links.EdgeIndex, links.SourceNode, links.TargetNode
    return _network(*ends, links["Length (m)"], links["FreeFlowTime (hr)"] * 3600)


def _network(
    ids: pd.Series, tail: pd.Series, head: pd.Series, length_m: pd.Series, mean_s: pd.Series
) -> Network:
    nodes, index = np.unique(np.r_[tail, head], return_inverse=True)
    tails, heads = index.reshape(2, -1).astype(np.int32)
    mean = mean_s.to_numpy(float)
    given = Given(mean, 6 * mean)
    return Network(nodes, ids.to_numpy(), tails, heads, length_m.to_numpy(float), given=given)
