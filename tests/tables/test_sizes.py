"""Small files that stand for huge tables, read in a process with little memory and time."""

import gzip
import json
import subprocess
import sys
import zipfile

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from riskroute.tables.sizes import MAX_TABLE_BYTES
from tests.spreadsheets import rewritten, workbook

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="The cap is Linux's.")

READER = """
import json, os, pathlib, resource, sys, time
import openpyxl, pyarrow.parquet
from riskroute import RiskrouteError
from riskroute.tables import Column, read_table

resource.setrlimit(resource.RLIMIT_DATA, (1500 * 10**6,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
said = {}
for path in pathlib.Path(sys.argv[1]).iterdir():
    start = time.process_time()
    try:
        read_table(path, [Column("edge")])
    except RiskrouteError as error:
        said[path.name] = str(error), time.process_time() - start
print(json.dumps(said))
"""
LIMITS = {
    "huge.csv": "more than 4 GB",
    "bomb.csv.gz": "more than 200 times its size",
    "bomb.zip": "more than 200 times its size",
    "wide.csv": "more than 200,000 columns",
    "padded.csv": "most of those are empty",
    "blank.csv.gz": "most of those are empty",
    "bomb.xlsx": "more than 100 times its size",
    "far.xlsx": "more than 1,048,576 rows",
    "sparse.xlsx": "more than 20,000,000 cells",
    "rows.parquet": "more than 2,000 times its size",
    "copies.parquet": "more than 2,000 times its size",
}


def with_rows(rows):
    end = b"</sheetData>"
    return rewritten(workbook(data=[["edge"]]), lambda xml: xml.replace(end, rows + end))


@pytest.fixture(scope="module")
def said(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sizes")
    with (folder / "huge.csv").open("wb") as file:
        file.truncate(MAX_TABLE_BYTES + 1)  # It takes no room on disk.
    with zipfile.ZipFile(folder / "bomb.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", bytes(101 * 10**6))
    sparse = (b'<row r="%d"><c r="XFD%d"><v>1</v></c></row>' % (n, n) for n in range(2, 9000))
    contents = {
        "bomb.csv.gz": gzip.compress(b"edge\n") + gzip.compress(b"1\n" * 10**6) * 1500,
        "wide.csv": b"edge" + b"," * 10**6 + b"\n1",
        "padded.csv": b"edge" + b",x" * 10**4 + b"\n1" * 90_000,
        "blank.csv.gz": gzip.compress(b"edge" + b"\n" * 12_000_000 + b"1"),
        "bomb.xlsx": with_rows(b"<a>" * 4 * 10**6),
        "far.xlsx": with_rows(b'<row r="2000000000"><c r="A2000000000"><v>1</v></c></row>'),
        "sparse.xlsx": with_rows(b"".join(sparse)),
    }
    for name, content in contents.items():
        (folder / name).write_bytes(content)
    pq.write_table(pa.table({"edge": pa.nulls(2 * 10**7)}), folder / "rows.parquet")
    copies = pa.DictionaryArray.from_arrays(pa.repeat(0, 10**5), ["x" * 10**5])
    pq.write_table(pa.table({"edge": copies}), folder / "copies.parquet", store_schema=False)
    run = subprocess.run([sys.executable, "-c", READER, folder], capture_output=True, timeout=120)
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


@pytest.mark.parametrize("name", LIMITS)
def test_a_table_past_a_limit_is_refused_quickly(said, name):
    message, seconds = said[name]
    assert LIMITS[name] in message
    assert seconds < 5
