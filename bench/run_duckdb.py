"""run_duckdb.py QUERY FILE [--memory SIZE] [--csv | --parquet] [--parts]: writes the query's column of text as lines, in any order.

With --parts, FILE is a folder, with a file for each value of the column "part"."""

import sys

import duckdb

query, path, *options = sys.argv[1:]
database = duckdb.connect()
database.execute("SET enable_progress_bar = false")
database.execute("SET preserve_insertion_order = false")
# DuckDB cannot tell the size of these inputs, and would choose a nested loop for the as-of join.
database.execute("SET asof_loop_join_threshold = 0")
if "--memory" in options:
    database.execute(f"SET memory_limit = '{options[options.index('--memory') + 1]}'")
layout = "parquet" if "--parquet" in options else "csv" if "--csv" in options else "csv, HEADER false, QUOTE '', ESCAPE ''"
if "--parts" in options:
    layout += ", PARTITION_BY (part)"
database.execute(f"COPY ({query}) TO $path (FORMAT {layout})", {"path": path})
