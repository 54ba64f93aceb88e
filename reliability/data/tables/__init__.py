"""The one reader behind every kind of table, however it was saved."""

from nitinol.reliability.data.tables.headers import Header
from nitinol.reliability.data.tables.reading import FileOptions, Source, read_table
from nitinol.reliability.data.tables.table import Column, Table

__all__ = ["Column", "FileOptions", "Header", "Source", "Table", "read_table"]
