"""Writes short monthly series with pyarrow and its default options, month by month.

Usage: write_series.py FOLDER SERIES
"""

import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

MONTHS = 36

folder, count = Path(sys.argv[1]), int(sys.argv[2])
random = np.random.default_rng(1)
months = np.arange(MONTHS)[:, None]
season = 1 + random.uniform(0, 0.3, count) * np.sin(np.pi * months / 6)
level = random.uniform(100, 1000, count) * np.exp(random.normal(0.003, 0.02, (MONTHS, count)).cumsum(axis=0))
times = (np.datetime64("2021-01") + np.arange(MONTHS)).astype("datetime64[us]")
table = pa.table(
    {
        "time": pa.array(np.repeat(times, count), pa.timestamp("us", "UTC")),
        "item": np.tile([f"I{number:06d}" for number in range(count)], MONTHS),
        "units": (level * season * random.normal(1, 0.05, (MONTHS, count))).ravel(),
    }
)
folder.mkdir(parents=True, exist_ok=True)
pq.write_table(table, folder / "part-0.parquet")
(folder / "_SUCCESS").touch()
