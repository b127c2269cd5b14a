"""Finding the header and the cells in a delimited file."""

import csv
import io
import os
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from riskroute.errors import RiskrouteError
from riskroute.files import existing_file
from riskroute.tables.columns import Column
from riskroute.tables.decoding import as_utf8
from riskroute.tables.table import Table
from riskroute.tables.typed import from_frame, from_parquet
from riskroute.unpacking import open_unpacked

_DELIMITERS = ",;\t|"
_LINES_ABOVE_HEADER = 50


def read_table(path: Any, expected: Sequence[Column], *, lenient: bool = False) -> Table:
    """Read a DataFrame, a Parquet file or delimited text.

    In text, the header is the first line with most of the expected columns. A row with too many
    cells is an error, or if `lenient` is listed in the table's `faults`.
    """
    if hasattr(path, "columns") and hasattr(path, "index"):
        return from_frame(path)
    if not isinstance(path, str | os.PathLike):
        raise RiskrouteError(f"A table is a file's path or a DataFrame, not {path!r:.60}.")
    source, file = str(path), existing_file(path)
    with open_unpacked(file) as stream:
        if (start := stream.read(4)) == b"PAR1":
            return from_parquet(file, source)
        data = as_utf8(start + stream.read(), source)
    above, delimiter, headers = _find_header(data, expected, source)
    body = b"".join(data.split(b"\n", above + 1)[above + 1 :])
    first_row, faults = above + 2, dict[int, str]()
    try:
        columns = _regular_cells(body, delimiter, len(headers))
    except pa.ArrowInvalid:
        columns, faults = _irregular_cells(body, delimiter, len(headers), source, first_row)
    if faults and not lenient:
        raise RiskrouteError(next(iter(faults.values())))
    # Most large files are written by programs, and hold nothing to trim.
    if not body.isascii() or any(space in body for space in (b" ", b"\t", b'"')):
        columns = [pc.utf8_trim_whitespace(column) for column in columns]

    # Empty rows, and headers repeated by joining files, carry nothing.
    blank = repeated = np.arange(len(columns[0]))
    for header, column in zip(headers, columns, strict=True):
        if len(blank):
            blank = blank[_equal(column.take(blank), "")]
        if len(repeated):
            repeated = repeated[_equal(pc.utf8_ltrim(column.take(repeated), "\ufeff"), header)]
    keep = np.ones(len(columns[0]), dtype=bool)
    keep[np.r_[blank, repeated]] = False
    rows = first_row + np.flatnonzero(keep)
    if not len(rows):
        raise RiskrouteError(f"{source} has a header but no rows. Export it again.")
    if len(rows) < len(keep):
        columns = [column.filter(keep) for column in columns]
    title = b" ".join(data.split(b"\n", above)[:above]).decode().strip(delimiter + ' "#')
    return Table(source, headers, columns, rows, title, faults)


def _equal(cells: pa.Array, text: str) -> Any:
    return pc.equal(cells, text).to_numpy(zero_copy_only=False)


def _find_header(
    data: bytes, expected: Sequence[Column], source: str
) -> tuple[int, str, list[str]]:
    best, found = 0, (0, ",", [""])
    for number, line in enumerate(data.split(b"\n", _LINES_ABOVE_HEADER)[:_LINES_ABOVE_HEADER]):
        for delimiter in _DELIMITERS:
            try:
                cells = next(
                    csv.reader([line.decode()], delimiter=delimiter, skipinitialspace=True)
                )
            except csv.Error:
                continue
            words = [cell for cell in cells if cell.lower().islower()]  # Those with a letter.
            matches = sum(any(map(column.match, words)) for column in expected)
            if matches > best:
                best, found = matches, (number, delimiter, [cell.strip() for cell in cells])
    if not best:
        first = data.lstrip().partition(b"\n")[0].decode()
        raise RiskrouteError(
            f"{source} has no header that names the columns {', '.join(map(str, expected[:6]))}; "
            f"it begins {first!r:.80}. Add a header, or rename its columns."
        )
    return found


def _regular_cells(body: bytes, delimiter: str, width: int) -> list[pa.Array]:
    if f'{delimiter} "'.encode() in body or body.count(b'"') % 2:
        raise pa.ArrowInvalid("Arrow would take these quotation marks for text.")
    names = [str(position) for position in range(width)]
    table = pyarrow.csv.read_csv(
        pa.BufferReader(body),
        pyarrow.csv.ReadOptions(column_names=names, block_size=1 << 24),
        pyarrow.csv.ParseOptions(
            delimiter=delimiter, ignore_empty_lines=False, newlines_in_values=b'"' in body
        ),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
    )
    return [column.combine_chunks() for column in table.columns]


def _irregular_cells(
    body: bytes, delimiter: str, width: int, source: str, first_row: int
) -> tuple[list[pa.Array], dict[int, str]]:
    """The slow way, for rows with too few or too many cells. Also say which have too many."""
    rows: list[list[str]] = []
    faults = {}

    def fault(cause: object) -> str:
        return (
            f"{source}, row {first_row + len(rows)}: {cause}. "
            f"Put quotation marks around any value that holds {delimiter!r}."
        )

    try:
        for cells in csv.reader(
            io.StringIO(body.decode()), delimiter=delimiter, skipinitialspace=True
        ):
            if cells and cells[-1].endswith("\n") and body.count(b'"') % 2:
                raise csv.Error("a quotation mark is never closed")
            if "".join(cells[width:]).strip():
                cause = f"it has {len(cells)} cells but the header has {width}"
                faults[first_row + len(rows)] = fault(cause)
            rows.append((cells + [""] * width)[:width])
    except csv.Error as error:
        raise RiskrouteError(fault(error)) from error
    return [pa.array([row[at] for row in rows], pa.large_string()) for at in range(width)], faults
