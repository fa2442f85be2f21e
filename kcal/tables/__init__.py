"""The one reader of users' tables: records, load signals, block tables, Y tables and rate tables.

    table = read_table(source, options, least=2)   # a file, a dict of columns, a data frame or an array
    taken = table.take(CYCLES, SIZE, RATIO.optional())
    taken["size"]          # a float array in mm; `"ratio" in taken` says whether that column is there
    taken.source           # for the result: the file, and which columns and units were taken
    taken.warnings         # for the result's warnings

`splitting`, `body`, `header` and `layout` find the cells; `headings` takes each heading apart by the
`vocabulary`; `choosing` gives each role its column and asks about those left over; `stated` finds each unit;
`values` reads the numbers. `notes` and `statements` find what else the file says of its test, and `facts`
uses that or checks it. A new quantity needs its words in `vocabulary` and a `Column` in its reader.

A command gets `options` from `kcal.cli.table_options`, and its Python function takes them as `table=`.
"""

from kcal.tables.columns import CYCLES, LAM, RATIO, SIZE, Column, load_column
from kcal.tables.memory import TableLike, has_columns, is_file
from kcal.tables.options import TableOptions
from kcal.tables.table import DataTable, read_table
from kcal.tables.taken import Source, Taken

__all__ = [
    "CYCLES",
    "LAM",
    "RATIO",
    "SIZE",
    "Column",
    "DataTable",
    "Source",
    "TableLike",
    "TableOptions",
    "Taken",
    "has_columns",
    "is_file",
    "load_column",
    "read_table",
]
