"""Writes a lake with pyarrow: a folder for each day up to the end of 2024, with the same number of trades in each.

Usage: write_lake.py FOLDER DAYS ROWS_IN_DAY
"""

import sys
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

SYMBOLS = pa.array([f"S{number}" for number in range(100)])
MICROS_IN_DAY = 86_400 * 10**6


def main(folder: Path, days: int, rows: int) -> None:
    for day in (date(2024, 12, 31) - timedelta(back) for back in range(days)):
        # By the day, so that lakes of any length agree on the days that they share.
        random = np.random.default_rng(day.toordinal())
        times = (day - date(1970, 1, 1)).days * MICROS_IN_DAY + np.sort(random.integers(0, MICROS_IN_DAY, rows))
        columns = {
            "time": pa.array(times, pa.timestamp("us", "UTC")),
            "symbol": SYMBOLS.take(random.integers(0, len(SYMBOLS), rows)),
            "price": random.uniform(50, 150, rows),
        }
        (folder / f"day={day}").mkdir(parents=True)
        pq.write_table(pa.table(columns), folder / f"day={day}" / "part-0.parquet")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
