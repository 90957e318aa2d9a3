"""Writes trades and quotes as a file of each for every ten seconds, with pyarrow and its default options.

Usage: write_stream.py FOLDER FILES ROWS_PER_FILE
"""

import os
import sys
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

SYMBOLS = np.array([f"S{number:04}" for number in range(1000)])
FIRST_MICROS = 1_704_186_000 * 10**6
FILE_MICROS = 10 * 10**6


def main(folder: str, files: str, rows_per_file: str) -> None:
    random, rows, now = np.random.default_rng(1), int(rows_per_file), time.time()
    for name, value in [("trades", "price"), ("quotes", "bid")]:
        Path(folder, name).mkdir(parents=True)
        for file in range(int(files)):
            times = FIRST_MICROS + file * FILE_MICROS + np.sort(random.choice(FILE_MICROS, rows, replace=False))
            columns = {
                "time": pa.array(times, pa.timestamp("us", "UTC")),
                "symbol": random.choice(SYMBOLS, rows),
                value: (100 + random.standard_normal(rows)).round(2),
            }
            path = Path(folder, name, f"{file:05}.parquet")
            pq.write_table(pa.table(columns), path)
            # Spark takes the files in the order of these times.
            os.utime(path, (now + file, now + file))


if __name__ == "__main__":
    main(*sys.argv[1:])
