"""The one reader of tables, however they were saved."""

from riskroute.tables.columns import Column
from riskroute.tables.reading import TableOptions, read_table
from riskroute.tables.table import Table

__all__ = ["Column", "Table", "TableOptions", "read_table"]
