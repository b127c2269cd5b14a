"""The plain table of edges: ``id,from,to,mean_s,variance_s2``."""

import numpy as np

from riskroute.files import PathLike
from riskroute.roads.network import Given, Network, as_ids, streets_of
from riskroute.tables import Column, read_table
from riskroute.tables.units import METRES, SECONDS, SQUARE_SECONDS

ID = Column("id", ("edge", "edge_id", "link", "link_id"))
FROM = Column("from", ("from_node", "from_id", "source", "tail", "u"))
TO = Column("to", ("to_node", "to_id", "target", "head", "v"))
MEAN = Column("mean", ("mean_time", "time", "travel_time"), SECONDS)
VARIANCE = Column("variance", ("var",), SQUARE_SECONDS)
STD = Column("std", ("sd", "stddev", "std_dev", "stdev", "standard_deviation"), SECONDS)
LENGTH = Column("length", ("distance",), METRES)
NAME = Column("name", ("street",))


def read_edge_table(path: PathLike) -> Network:
    """Read one directed edge a row. Without an id column, edges are numbered from 0."""
    table = read_table(path, [FROM, TO, MEAN])
    if table.has(STD) and not table.has(VARIANCE):
        variance = table.figures(STD) ** 2
    else:
        variance = table.figures(VARIANCE)
    index: dict[str, int] = {}
    pairs = zip(table.labels(FROM), table.labels(TO), strict=True)
    ends = np.array([index.setdefault(node, len(index)) for pair in pairs for node in pair])
    return Network(
        node_ids=as_ids(index),
        edge_ids=as_ids(table.labels(ID, unique=True)) if table.has(ID) else np.arange(len(table)),
        tail=ends[::2].astype(np.int32),
        head=ends[1::2].astype(np.int32),
        length_m=table.figures(LENGTH) if table.has(LENGTH, with_unit=True) else None,
        streets=streets_of(table.text(NAME).to_pylist()) if table.has(NAME) else None,
        given=Given(table.figures(MEAN), variance),
    )
