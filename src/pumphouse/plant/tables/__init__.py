"""One reader for users' tables: CSV, TSV, spaced text and workbooks, and the records that they hold."""

from pumphouse.plant.tables.quantities import Kind
from pumphouse.plant.tables.reading import parse_table, read_table
from pumphouse.plant.tables.records import parse_series, read_series
from pumphouse.plant.tables.series import Series
from pumphouse.plant.tables.stamps import DateOrder, parse_time, parse_zone
from pumphouse.plant.tables.table import Column, Table
from pumphouse.plant.tables.units import Dimension, si_factor
from pumphouse.plant.tables.values import DecimalMark

__all__ = [
    "Column",
    "DateOrder",
    "DecimalMark",
    "Dimension",
    "Kind",
    "Series",
    "Table",
    "parse_series",
    "parse_table",
    "parse_time",
    "parse_zone",
    "read_series",
    "read_table",
    "si_factor",
]
