"""Writes quotes that are revised, or rows that have an end, with pyarrow and its default options.

Usage: write_joins.py FOLDER revised|orders|offers ROWS
"""

import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

# The import must leave no cache in the checkout.
sys.dont_write_bytecode = True
from write_tables import DAY_SECONDS, FILES, FIRST_DAY, SYMBOLS, midnight  # noqa: E402

SECOND = 10**9
TABLES = ["revised", "orders", "offers"]


def revised_quotes(times: np.ndarray, symbols: np.ndarray, random: np.random.Generator) -> dict[str, np.ndarray]:
    """Each is known within a second. A tenth of them is revised within the hour."""
    facts = len(times) * 10 // 11
    chosen = np.sort(random.choice(len(times), facts, replace=False))
    rows = np.sort(np.concatenate([chosen, random.choice(chosen, len(times) - facts, replace=False)]))
    is_revision = np.concatenate([[False], rows[1:] == rows[:-1]])
    delays = np.where(
        is_revision, random.integers(SECOND, 3600 * SECOND, len(rows)), random.integers(0, SECOND, len(rows))
    )
    bids = (100 + random.standard_normal(len(rows))).round(2)
    return {
        "time": times[rows],
        "symbol": symbols[rows],
        "known": times[rows] + delays,
        "bid": bids,
        "ask": bids + 0.02,
    }


def intervals(name: str, times: np.ndarray, symbols: np.ndarray, random: np.random.Generator) -> dict[str, np.ndarray]:
    """On average a row lasts until its symbol's next. The first lasts all day."""
    mean_length = DAY_SECONDS * SECOND * len(SYMBOLS) / len(times)
    lengths = 1 + random.exponential(mean_length, len(times)).astype(np.int64)
    lengths[0] = DAY_SECONDS * SECOND
    end, value = ("filled", "quantity") if name == "orders" else ("expires", "offer")
    return {
        "time": times,
        "symbol": symbols,
        end: times + lengths,
        value: (100 + random.standard_normal(len(times))).round(2),
    }


def main(folder: Path, name: str, rows: int) -> None:
    random = np.random.default_rng(10 + TABLES.index(name))
    times = np.sort(midnight(FIRST_DAY) * SECOND + random.integers(0, DAY_SECONDS * SECOND, rows))
    symbols = random.integers(0, len(SYMBOLS), rows)
    columns = revised_quotes(times, symbols, random) if name == "revised" else intervals(name, times, symbols, random)
    table = pa.table({**columns, "symbol": SYMBOLS.take(columns["symbol"])})
    folder.mkdir(parents=True, exist_ok=True)
    share = -(-rows // FILES)
    for index in range(FILES):
        pq.write_table(table.slice(index * share, share), folder / f"part-{index}.parquet")
    (folder / "_SUCCESS").touch()


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]))
