"""Polars' side of the benchmark: polars_queries.py QUERY ORDERS PAYMENTS [iso]

A file is scanned twice side by side, as lines and for the fields needed, and the lines are spliced into the
results. That is faster than json_decode on the lines, and three times as fast as structs and sink_ndjson.
"""

import sys

import polars as pl

query, orders, payments, *flags = sys.argv[1:]
ISO = "iso" in flags
AS_LINES = {"include_header": False, "quote_style": "never", "maintain_order": query == "merge"}
ts, paid_ts, window_number = pl.col("ts"), pl.col("ts_right"), pl.col("w")


def records(path, **more):
    schema = {"order_id": pl.String, "ts": pl.String if ISO else pl.Int64, **more}
    # A pipe can be read only once.
    if path == "/dev/stdin":
        lines = pl.scan_lines(sys.stdin.buffer.read(), name="line")
        return lines.with_columns(fields=pl.col("line").str.json_decode(pl.Struct(schema))).unnest("fields")
    both = pl.concat([pl.scan_lines(path, name="line"), pl.scan_ndjson(path, schema=schema)], how="horizontal")
    return both.with_columns(ts.str.to_datetime("%Y-%m-%dT%H:%M:%S%.3fZ").dt.epoch("ms")) if ISO else both


def windowed(frame):
    return frame.with_columns(w=ts // 10000)


def result(key, **fields):
    rest = [part for name, value in fields.items() for part in (pl.lit(f',"{name}":'), value)]
    return pl.concat_str(pl.lit('{"key":"'), key, pl.lit('"'), *rest, pl.lit("}"))


WINDOW = {"ts": window_number * 10000 + 9999, "start": window_number * 10000, "end": window_number * 10000 + 10000}
WITHIN = (paid_ts - ts).is_between(0, 5000)


def interval_join(left=None):
    pairs = (records(orders) if left is None else left).join(records(payments), on="order_id").filter(WITHIN)
    return pairs.select(result("order_id", ts=paid_ts, left="line", right="line_right"))


def hot_key():
    """Joining on time buckets as well keeps a hot key from costing all of its pairs."""
    left = records(orders).with_columns(bucket=pl.concat_list(ts // 5000, ts // 5000 + 1)).explode("bucket")
    pairs = left.join(records(payments).with_columns(bucket=ts // 5000), on=["order_id", "bucket"]).filter(WITHIN)
    return pairs.select(result("order_id", ts=paid_ts, left="line", right="line_right"))


def where():
    return interval_join(records(orders, amount=pl.Float64).filter(pl.col("amount") > 250))


def join():
    pairs = windowed(records(orders)).join(windowed(records(payments)), on=["order_id", "w"])
    return pairs.select(result("order_id", **WINDOW, left="line", right="line_right"))


def reconcile():
    """Keys are distinct and every payment has its order, so one left join gives all three kinds of result."""
    pairs = records(orders).join(records(payments), on="order_id", how="left")
    null = pl.lit("null")

    def outcome(status, time, left, right):
        return result("order_id", ts=time, status=pl.lit(f'"{status}"'), left=left, right=right)

    unpaid = outcome("left_only", ts + 5000, "line", null)
    unordered = outcome("right_only", paid_ts, null, "line_right")
    return pairs.select(
        pl.when(WITHIN).then(outcome("matched", paid_ts, "line", "line_right"))
        .otherwise(pl.concat_str(unpaid, unordered, separator="\n", ignore_nulls=True))
    )


def cogroup():
    def grouped(path):
        return windowed(records(path)).group_by("order_id", "w").agg("line").with_columns(pl.col("line").list.join(","))

    def array(column):
        return pl.concat_str(pl.lit("["), column, pl.lit("]"), ignore_nulls=True)

    groups = grouped(orders).join(grouped(payments), on=["order_id", "w"], how="full", coalesce=True)
    return groups.select(result("order_id", **WINDOW, left=array("line"), right=array("line_right")))


def merge():
    return pl.concat([records(orders), records(payments)]).sort("ts").select("line")


def count():
    counts = windowed(pl.scan_ndjson(orders, schema={"region": pl.String, "ts": pl.Int64})).group_by("region", "w").len()
    return counts.select(result("region", **WINDOW, count="len"))


if query == "split":
    by_region = pl.PartitionBy(
        "out", key="region", include_key=False, approximate_bytes_per_file=None,
        file_path_provider=lambda part: f"{part.partition_keys.item()}.ndjson",
    )
    records(orders, region=pl.String).select("region", "line").sink_csv(by_region, **AS_LINES)
else:
    QUERIES = {"interval-join": interval_join, "hot-key": hot_key, "where": where, "join": join,
               "reconcile": reconcile, "cogroup": cogroup, "merge": merge, "count": count}
    QUERIES[query]().sink_csv("out/stdout", **AS_LINES)
