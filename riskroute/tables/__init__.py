"""The one reader of tables, however they were saved."""

from riskroute.tables.columns import Column
from riskroute.tables.reading import read_table
from riskroute.tables.table import Table

__all__ = ["Column", "Table", "read_table"]
