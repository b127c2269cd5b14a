"""Reading an OpenStreetMap extract into a ready planner, beside OSMnx on the same XML."""

import gzip
import tempfile
from pathlib import Path
from statistics import median

import osmnx

import riskroute as rr
from benchmarks._harness import Targets, dataset, seconds

with Targets() as targets, tempfile.TemporaryDirectory() as folder:
    packed, plain = dataset("osm/north-bayreuth.osm.gz"), Path(folder) / "map.osm"
    plain.write_bytes(gzip.decompress(packed.read_bytes()))
    ours = median(seconds(lambda: rr.Planner(rr.load_network(packed))) for _ in range(3))
    theirs = median(seconds(osmnx.graph_from_xml, plain) for _ in range(3))
    print(f"North Bayreuth: riskroute {ours:.2f} s, OSMnx {theirs:.2f} s")
    targets.at_least("times faster", theirs / ours, 10)
