"""A table's columns as labels and figures, with errors that name the row."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from riskroute.arrays import Flags, Floats, Ints
from riskroute.errors import RiskrouteError
from riskroute.tables.columns import Column
from riskroute.tables.numbers import decimal_marks, is_ambiguous, number, plain_numbers

LARGEST_FIGURE = 1e18


@dataclass(frozen=True, eq=False)
class Table:
    """Cells as trimmed text, numbers or timestamps. `rows` numbers them as the user would."""

    source: str
    headers: list[str]
    cells: list[pa.Array]
    rows: Ints
    title: str = ""
    faults: dict[int, str] = field(default_factory=dict)
    """What is wrong with some rows, by their numbers."""

    def __len__(self) -> int:
        return len(self.rows)

    def has(self, column: Column, *, with_unit: bool = False) -> bool:
        """Whether some header names this column."""
        matches = filter(None, map(column.match, self.headers))
        return any(unit or not with_unit for _, unit in matches)

    def position(self, column: Column) -> int:
        """Where the column is."""
        found = sorted((m[0], at) for at, h in enumerate(self.headers) if (m := column.match(h)))
        if not found:
            shown = ", ".join(self.headers[:12]) + (", ..." if len(self.headers) > 12 else "")
            raise RiskrouteError(
                f"{self.source} has no column {column}; it has {shown}. Add or rename one."
            )
        if len(found) > 1 and found[0][0] == found[1][0]:
            one, other = (self.headers[at] for _, at in found[:2])
            raise RiskrouteError(
                f"{self.source} has both {one!r} and {other!r} for {column}. Remove or rename one."
            )
        return found[0][1]

    def text(self, column: Column) -> pa.Array:
        """The column's cells as text."""
        return self.cells[self.position(column)].cast(pa.large_string()).fill_null("")

    def is_blank(self, at: int) -> Flags:
        """Which cells are empty in the column at this position."""
        cells = self.cells[at]
        blank = pc.equal(cells, "") if _is_text(cells) else cells.is_null(nan_is_null=True)
        return np.asarray(blank.to_numpy(zero_copy_only=False))

    def labels(self, column: Column, *, unique: bool = False) -> list[str]:
        """Ids, spelled as in the file. None may be missing."""
        at = self.position(column)
        labels: list[str] = self.text(column).to_pylist()
        if "" in labels:
            raise self.error(labels.index(""), at, "fill it in or remove the row")
        if unique and len(set(labels)) < len(labels):
            first: dict[str, int] = {}
            row = next(row for row, name in enumerate(labels) if first.setdefault(name, row) != row)
            raise self.error(
                row, at, f"so is row {self.rows[first[labels[row]]]}'s; make them differ"
            )
        return labels

    def figures(self, column: Column) -> Floats:
        """Numbers in the column's first unit. Each must be there, finite, and 0 or more."""
        at = self.position(column)
        values = self.numbers(at) * self.unit(column)
        wrong = np.flatnonzero(~((values >= 0) & (values <= LARGEST_FIGURE)))
        if len(wrong):
            raise self.error(wrong[0], at, f"give a number from 0 to {LARGEST_FIGURE:g}")
        return values

    def unit(self, column: Column) -> float:
        """The size of the unit that the column's header names."""
        header = self.headers[self.position(column)]
        _, size = column.match(header) or (0, None)
        if column.units and not size:
            raise RiskrouteError(
                f"{self.source}: the column {header!r} names no unit. Rename it, as in {column}."
            )
        return size or 1.0

    def numbers(self, at: int) -> Floats:
        """The numbers in the column at this position; NaN where a cell holds none."""
        cells = self.cells[at]
        if pa.types.is_timestamp(cells.type):
            return np.full(len(cells), np.nan)
        if not _is_text(cells):
            return np.asarray(cells.to_numpy(zero_copy_only=False), dtype=np.float64)
        if not self._has_commas and (plain := plain_numbers(cells)) is not None:
            return plain
        encoded = cells.dictionary_encode()
        distinct = encoded.dictionary.to_pylist()
        marks = decimal_marks(distinct) or self._decimal_marks
        if len(marks) != 1:
            for cell in distinct:
                if "," in cell and is_ambiguous(cell):
                    cure = "write it without a thousands mark, and with a decimal point"
                    raise self.error(cells.index(cell).as_py(), at, f"that is ambiguous, so {cure}")
        values = [
            number(cell, next(iter(marks if len(marks) == 1 else decimal_marks([cell]) or ".")))
            for cell in distinct
        ]
        return np.array(values)[encoded.indices.to_numpy()]

    def error(self, row: int, at: int, cure: str) -> RiskrouteError:
        """An error about one cell."""
        cell = self.cells[at][row].as_py()
        found = f"is {cell!r:.60}" if cell not in ("", None) else "is missing"
        return RiskrouteError(
            f"{self.source}, row {self.rows[row]}: {self.headers[at]} {found}; {cure}."
        )

    @cached_property
    def _has_commas(self) -> bool:
        buffers = (cells.buffers()[2] for cells in filter(_is_text, self.cells))
        return any(b"," in text.to_pybytes() for text in buffers if text)

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """What the whole table shows, for a column that leaves it open."""
        return decimal_marks(
            [c for cells in filter(_is_text, self.cells) for c in cells[:2000].unique().to_pylist()]
        )


def _is_text(cells: pa.Array) -> bool:
    return bool(pa.types.is_large_string(cells.type))
