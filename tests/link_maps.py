"""Small maps in the formats other than OpenStreetMap's."""

import json

import riskroute as rr

TNTP = """<NUMBER OF ZONES> 2
<NUMBER OF NODES> 5
<FIRST THRU NODE> 3
<NUMBER OF LINKS> 6
<ORIGINAL HEADER>~\tTail\tHead\tCapacity (veh/h)\tLength (ft)\tFree Flow Time (min)\tB\tPower\t;
<END OF METADATA>

~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\t;
\t1\t3\t900\t1000\t0.5\t0.15\t4\t;
\t3\t2\t900\t1000\t0.5\t0.15\t4\t;
\t2\t5\t900\t1000\t0.5\t0.15\t4\t;
\t3\t4\t900\t5000\t2\t0.15\t4\t;
\t4\t5\t900\t5000\t2\t0.15\t4\t;
\t5\t3\t900\t5000\t2\t0.15\t4\t;
"""
"""The quick way from 3 to 5 leads through the zone 2."""
TNTP_FLOWS = (
    "From \tTo \tVolume \tCost\n3 4 1800 99\n1 3 0 9\n3 2 0 9\n2 5 0 9\n4 5 900 9\n5 3 0 9\n"
)
DIMACS = "c lengths in metres\np sp 3 3\na 1 2 700\na 2 3 700\na 1 3 2100\n"
GMNS_LINKS = """link_id,name,from_node_id,to_node_id,directed,length,free_speed,allowed_uses
a,High Street,1,2,false,0.69,30,"auto,bike"
b,Mill Lane,2,3,true,0.69,15,all
c,Towpath,1,3,false,0.98,3,walk;bike
"""
GMNS_NODES = "node_id,x_coord,y_coord\n1,10.00,0.00\n2,10.01,0.00\n3,10.01,0.01\n"
GMNS_CONFIG = "dataset_name,short_length,long_length,speed,crs\ntown,foot,mile,mph,4326\n"
GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="x" for="node" attr.name="x" attr.type="double"/>
<key id="y" for="node" attr.name="y" attr.type="string"/>
<key id="c" for="graph" attr.name="crs" attr.type="string"/>
<key id="l" for="edge" attr.name="length" attr.type="string"/>
<key id="o" for="edge" attr.name="osmid" attr.type="string"/>
<key id="g" for="edge" attr.name="geometry" attr.type="string"/>
<graph edgedefault="directed"><data key="c">epsg:4326</data>
<node id="1"><data key="x">10.0</data><data key="y">0.0</data></node>
<node id="2"><data key="x">10.1</data><data key="y">0.1</data></node>
<edge source="1" target="2"><data key="l">9.5</data><data key="o">[5, 6]</data>
<data key="g">LINESTRING (10 0, 10.1 0.1)</data></edge></graph></graphml>"""


def line(*nodes, **properties):
    """A feature on the grid of `tiny_maps`; a node may be a pair of fractional row and column."""
    places = [divmod(node, 10) if isinstance(node, int) else node for node in nodes]
    coordinates = [[10 + column / 1000, row / 1000] for row, column in places]
    geometry = {"type": "LineString", "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def geojson(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features} | members)


def route(path, origin, destination, **options):
    """The fastest route on a map."""
    return rr.Planner(rr.load_network(path, **options)).route(origin, destination, rr.MeanRisk(0))
