"""Writes the benchmark's trades or quotes with pyarrow and its default options.

Usage: write_tables.py FOLDER trades|quotes sorted|shuffled|skewed|lake|keys|wide ROWS
"""

import sys
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

SYMBOLS = pa.array([f"S{number:04d}" for number in range(1000)])
MANY_KEYS = 1_000_000
WIDE_COLUMNS = 200
FIRST_DAY = date(2024, 1, 2)
FILES = 8
LAKE_DAYS = 10
DAY_SECONDS = 86_400
OPEN_SECONDS, CLOSE_SECONDS = 52_200, 75_600


def midnight(day: date) -> int:
    return (day - date(1970, 1, 1)).days * DAY_SECONDS


def value_columns(name: str, symbols: np.ndarray, random: np.random.Generator) -> dict[str, np.ndarray]:
    prices = (100 + symbols / 10 + random.standard_normal(len(symbols))).round(2)
    if name == "quotes":
        return {"bid": prices - 0.01, "ask": prices + 0.01}
    return {"price": prices, "size": random.integers(1, 1000, len(symbols))}


def write_ticks(folder: Path, name: str, layout: str, rows: int, random: np.random.Generator) -> None:
    """One day in a few files, with times as plain nanoseconds."""
    times = midnight(FIRST_DAY) * 10**9 + random.integers(0, DAY_SECONDS * 10**9, rows)
    if layout != "shuffled":
        times.sort()
    names = pa.array([f"S{number:06d}" for number in range(MANY_KEYS)]) if layout == "keys" else SYMBOLS
    symbols = random.integers(0, len(names), rows)
    if layout == "skewed":
        symbols *= random.random(rows) >= 0.9
    columns = {"time": times, "symbol": names.take(symbols), **value_columns(name, symbols % len(SYMBOLS), random)}
    if layout == "wide" and name == "trades":
        columns |= {
            f"c{index}": (100 + 10 * random.random(rows)).round(2) for index in range(len(columns), WIDE_COLUMNS)
        }
    table = pa.table(columns)
    share = -(-rows // FILES)
    for index in range(FILES):
        pq.write_table(table.slice(index * share, share), folder / f"part-{index}.parquet")


def write_lake(folder: Path, name: str, rows: int, random: np.random.Generator) -> None:
    """A folder for each day, sorted by symbol and then time, with decimals, a flag and Zstandard."""
    for day in (FIRST_DAY + timedelta(days=offset) for offset in range(LAKE_DAYS)):
        count = rows // LAKE_DAYS
        micros = midnight(day) * 10**6 + random.integers(OPEN_SECONDS * 10**6, CLOSE_SECONDS * 10**6, count)
        symbols = random.integers(0, len(SYMBOLS), count)
        columns = {"time": pa.array(micros, pa.timestamp("us", "UTC")), "symbol": SYMBOLS.take(symbols)}
        for column, values in value_columns(name, symbols, random).items():
            is_money = column != "size"
            columns[column] = pa.array(values).cast(pa.decimal128(12, 4), safe=False) if is_money else values
        if name == "trades":
            columns["odd_lot"] = random.random(count) < 0.1
        table = pa.table(columns).sort_by([("symbol", "ascending"), ("time", "ascending")])
        (folder / f"date={day}").mkdir(exist_ok=True)
        pq.write_table(table, folder / f"date={day}" / "part-0.parquet", compression="zstd")


def main(folder: Path, name: str, layout: str, rows: int) -> None:
    random = np.random.default_rng(["trades", "quotes"].index(name))
    folder.mkdir(parents=True, exist_ok=True)
    if layout == "lake":
        write_lake(folder, name, rows, random)
    else:
        write_ticks(folder, name, layout, rows, random)
    (folder / "_SUCCESS").touch()


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], sys.argv[3], int(sys.argv[4]))
