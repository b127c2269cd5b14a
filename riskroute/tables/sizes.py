"""How large a table may be. docs/tables.md states the same figures."""

from riskroute.errors import RiskrouteError

MAX_TABLE_BYTES = 4 * 10**9
"""Once unpacked. Reading takes some times as much memory."""
MAX_CELLS = 10**9
MAX_COLUMNS = 200_000
MAX_HEADER_BYTES = 4 * 10**6
"""Of the header together with all above it."""
MAX_WORKBOOK_BYTES = 10**9
MAX_WORKBOOK_CELLS = 20 * 10**6
MAX_WORKBOOK_ROWS = 2**20
"""Excel's own limit."""
FREE_PADDING_CELLS = 5 * 10**6
"""Short rows are filled up with empty cells. Past this many, the file must have a byte for each."""


def check_shape(
    source: str, rows: int, columns: int, size: int | None = None, most: int = MAX_CELLS
) -> None:
    """Refuse a table with too many cells, or with far more than its `size` in bytes can hold."""
    if columns > MAX_COLUMNS:
        raise RiskrouteError(
            f"{source} has more than {MAX_COLUMNS:,} columns, which is the limit. "
            "Give each reading a row of its own."
        )
    if rows * columns > most:
        raise RiskrouteError(
            f"{source} has more than {most:,} cells, which is the limit. "
            "Cut it down to the area or the period that you need."
        )
    if size is not None and max(rows * columns - size, rows - size // 2) > FREE_PADDING_CELLS:
        raise RiskrouteError(
            f"{source} has {columns:,} columns and {rows:,} lines, but most of those are empty or "
            "cut short, which is past the limit. Export it again."
        )
