"""Writes the Parquet files of this folder. It needs pyarrow and duckdb: python3 tests/parquet/make_files.py"""
import os
from decimal import Decimal

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

os.chdir(os.path.dirname(os.path.abspath(__file__)))

types = pa.table({
    "i64": pa.array([2**63 - 1, -2**63, None]),
    "u64": pa.array([2**64 - 1, 0, None], pa.uint64()),
    "u32": pa.array([2**32 - 1, 0, None], pa.uint32()),
    "wide": pa.array([Decimal("123456789012345678901234567.890"), Decimal("-0.005"), None], pa.decimal128(30, 3)),
    "f32": pa.array([1.1, float("-inf"), None], pa.float32()),
    "f64": pa.array([0.1, float("nan"), None]),
    "flag": [True, False, None],
    "text": ['a"\\\n', "Zoë", None],
    "blob": [b"plain", b"\xff", None],
    "day": pa.array([19786, -1, None], pa.date32()),
    "utc": pa.array([1709544600123456789, -1, None], pa.timestamp("ns", "UTC")),
    "local": pa.array([1709544600000, 1709544600250, None], pa.timestamp("ms")),
    "clock": pa.array([34200000001, 0, None], pa.time64("us")),
    "a.b": pa.array([[[1, None], []], [], None], pa.list_(pa.list_(pa.int32()))),
    "group": pa.array([{"n": Decimal("1.50")}, {"n": None}, None], pa.struct([("n", pa.decimal128(5, 2))])),
    "map": pa.array([[(2, "b"), (1, None)], [], None], pa.map_(pa.int32(), pa.string())),
})
pq.write_table(types, "types.parquet", store_schema=False, write_statistics=False)

rows = pa.table({
    "id": list(range(300)),
    "name": [None if n % 7 == 0 else f"n{n % 5}" for n in range(300)],
    "tags": [[n] * (n % 3) for n in range(300)],
})
for codec, version in [("none", "1.0"), ("gzip", "2.0"), ("zstd", "1.0"), ("brotli", "2.0"), ("lz4", "1.0")]:
    pq.write_table(rows, f"rows_{codec}.parquet", compression=codec, data_page_version=version, row_group_size=128,
                   data_page_size=64, write_batch_size=50, store_schema=False, write_statistics=False)

duckdb.sql("""COPY (SELECT -1.05::DECIMAL(4, 2) AS small, 9007199254740.993::DECIMAL(18, 3) AS long,
  '0f8fad5b-d9cb-469f-a165-70867728950e'::UUID AS id, '{"n": 1.50}'::JSON AS json, INTERVAL '14 months 1.5 seconds' AS span,
  TIMESTAMPTZ '2024-03-04 10:30:00+01' AS ts) TO 'duckdb.parquet'""")
