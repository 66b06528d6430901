"""run_duckdb.py QUERY FILE: writes the query's one column of text to the file, as lines in any order."""

import sys

import duckdb

query, path = sys.argv[1:]
database = duckdb.connect()
database.execute("SET enable_progress_bar = false")
database.execute("SET preserve_insertion_order = false")
# DuckDB cannot tell the size of these inputs, and would choose a nested loop for the as-of join.
database.execute("SET asof_loop_join_threshold = 0")
database.execute(f"COPY ({query}) TO $path (FORMAT csv, HEADER false, QUOTE '', ESCAPE '')", {"path": path})
