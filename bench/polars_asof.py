"""The benchmark's as-of join in Polars, from Parquet to Parquet. It prints its peak memory in kilobytes.

Usage: polars_asof.py TRADES QUOTES OUTPUT sorted|shuffled
"""

import resource
import sys

import polars as pl

trades, quotes = (pl.scan_parquet(f"{folder}/*.parquet") for folder in sys.argv[1:3])
if sys.argv[4] == "shuffled":
    trades, quotes = (table.sort("time", maintain_order=True) for table in (trades, quotes))
joined = trades.join_asof(quotes, on="time", by="symbol", check_sortedness=False)
joined.collect().write_parquet(sys.argv[3], compression="snappy")
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
