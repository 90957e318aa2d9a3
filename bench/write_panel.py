"""Writes a panel with pyarrow: each second has a row for each of 100 symbols, in any order, and a tenth come twice.

Usage: write_panel.py FOLDER ROWS
"""

import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

# Importing would otherwise leave a cache folder in the checkout.
sys.dont_write_bytecode = True
from write_tables import FILES, FIRST_DAY, SYMBOLS, midnight, value_columns  # noqa: E402

WIDTH = 100
ROWS_IN_CYCLE = 110


def main(folder: Path, rows: int) -> None:
    random = np.random.default_rng(2)
    cycles = -(-rows // ROWS_IN_CYCLE)
    repeats = random.integers(0, WIDTH, (cycles, ROWS_IN_CYCLE - WIDTH))
    symbols = random.permuted(np.hstack([np.tile(np.arange(WIDTH), (cycles, 1)), repeats]), axis=1).ravel()[:rows]
    ids = np.arange(rows)
    times = (midnight(FIRST_DAY) + ids // ROWS_IN_CYCLE) * 10**9
    values = value_columns("trades", symbols, random)
    table = pa.table({"time": times, "symbol": SYMBOLS.take(symbols), **values, "id": ids})
    folder.mkdir(parents=True, exist_ok=True)
    share = -(-rows // FILES)
    for index in range(FILES):
        pq.write_table(table.slice(index * share, share), folder / f"part-{index}.parquet")
    (folder / "_SUCCESS").touch()


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
