"""DuckDB's side of the benchmark: duckdb_queries.py QUERY ORDERS PAYMENTS [iso]

Lines are read as text, parsed once for the fields needed, and spliced into the results. That is about twice as
fast as read_ndjson with typed columns and COPY as JSON, or as read_ndjson_objects with ->>.
"""

import os
import sys

import duckdb

query, orders, payments, *flags = sys.argv[1:]
ISO = "iso" in flags
AS_LINES = "FORMAT csv, HEADER false, QUOTE '', ESCAPE ''"


def quoted(text):
    return "'" + text.replace("'", "''") + "'"


def records(path, key="order_id", **more):
    shape = {key: "VARCHAR", "ts": "TIMESTAMP" if ISO else "BIGINT", **more}
    fields = ",".join(f'"{name}":"{kind}"' for name, kind in shape.items())
    compression = "gzip" if path.endswith(".gz") else "none"
    return f"""(
        SELECT line, r.{key} AS k, {"epoch_ms(r.ts)" if ISO else "r.ts"} AS ts {"".join(f", r.{name}" for name in more)}
        FROM (
            SELECT line, json_transform(line, '{{{fields}}}') AS r
            FROM read_csv({quoted(path)}, columns = {{line: 'VARCHAR'}}, delim = '\x01', quote = '', escape = '',
                          header = false, auto_detect = false, compression = {compression})))"""


def result(key, **fields):
    rest = "".join(f""", ',"{name}":', {value}""" for name, value in fields.items())
    return f"""concat('{{"key":"', {key}, '"'{rest}, '}}')"""


def window(number):
    return {"ts": f"{number} * 10000 + 9999", "start": f"{number} * 10000", "end": f"{number} * 10000 + 10000"}


O, P = records(orders), records(payments)
WITHIN = "o.k = p.k AND p.ts - o.ts BETWEEN 0 AND 5000"
PAIR = result("o.k", ts="p.ts", left="o.line", right="p.line")
STATUS = """CASE WHEN p.k IS NULL THEN '"left_only"' WHEN o.k IS NULL THEN '"right_only"' ELSE '"matched"' END"""


def grouped(source):
    return f"(SELECT k, ts // 10000 AS w, string_agg(line, ',') AS lines FROM {source} GROUP BY ALL)"


QUERIES = {
    "interval-join": f"SELECT {PAIR} FROM {O} o JOIN {P} p ON {WITHIN}",
    # Joining on time buckets as well keeps a hot key from costing all of its pairs.
    "hot-key": f"""
        SELECT {PAIR} FROM (SELECT *, unnest([ts // 5000, ts // 5000 + 1]) AS bucket FROM {O}) o
        JOIN {P} p ON {WITHIN} AND o.bucket = p.ts // 5000""",
    "where": f"SELECT {PAIR} FROM {records(orders, amount='DOUBLE')} o JOIN {P} p ON {WITHIN} WHERE o.amount > 250",
    "join": f"""
        SELECT {result("o.k", **window("o.ts // 10000"), left="o.line", right="p.line")}
        FROM {O} o JOIN {P} p ON o.k = p.k AND o.ts // 10000 = p.ts // 10000""",
    # Keys are distinct in this workload, so an outer join pairs one to one.
    "reconcile": f"""
        SELECT {result("coalesce(o.k, p.k)", ts="coalesce(p.ts, o.ts + 5000)", status=STATUS,
                       left="coalesce(o.line, 'null')", right="coalesce(p.line, 'null')")}
        FROM {O} o FULL JOIN {P} p ON {WITHIN}""",
    "cogroup": f"""
        SELECT {result("k", **window("w"), left="'[', o.lines, ']'", right="'[', p.lines, ']'")}
        FROM {grouped(O)} o FULL JOIN {grouped(P)} p USING (k, w)""",
    "merge": f"SELECT line FROM (FROM {O} UNION ALL FROM {P}) ORDER BY ts",
    "count": f"""
        SELECT {result("k", **window("w"), count="n")}
        FROM (SELECT k, ts // 10000 AS w, count(*) AS n FROM {records(orders, key="region")} GROUP BY ALL)""",
}

database = duckdb.connect()
database.execute("SET enable_progress_bar = false")
database.execute(f"SET preserve_insertion_order = {query == 'merge'}")
if query == "split":
    lines = f"SELECT k, line FROM {records(orders, key='region')}"
    database.execute(f"COPY ({lines}) TO 'parts' ({AS_LINES}, PARTITION_BY k)")
    for part in os.listdir("parts"):
        (name,) = os.listdir(f"parts/{part}")
        os.rename(f"parts/{part}/{name}", f"out/{part.removeprefix('k=')}.ndjson")
else:
    database.execute(f"COPY ({QUERIES[query]}) TO 'out/stdout' ({AS_LINES})")
