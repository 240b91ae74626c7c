"""Reads a folder of gzipped CSV files with polars on all cores, in the faster of two ways."""

import json
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import polars as pl

files = sorted(Path(json.loads(sys.argv[1])["folder"]).iterdir())
schema = {"date": pl.Date, **{name: pl.Float64 for name in "open high low close volume".split()}}


def scanned():
    return pl.scan_csv(files, schema=schema, include_file_paths="file").collect()


def pooled():
    with ThreadPoolExecutor(pl.thread_pool_size()) as pool:
        return pl.concat(pool.map(lambda file: pl.read_csv(file, schema=schema), files))


def timed(read):
    start = time.perf_counter()
    table = read()
    return time.perf_counter() - start, table.height, table["close"].sum()


seconds, rows, close_sum = min(timed(read) for read in [scanned, pooled] * 2)
print(json.dumps({"seconds": seconds, "rows": rows, "closeSum": close_sum}))
