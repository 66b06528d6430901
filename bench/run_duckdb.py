"""run_duckdb.py QUERY FILE [--memory SIZE] [--csv]: writes the query's one column of text as lines, in any order."""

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
layout = "" if "--csv" in options else ", HEADER false, QUOTE '', ESCAPE ''"
database.execute(f"COPY ({query}) TO $path (FORMAT csv{layout})", {"path": path})
