// The rows that the files beside this one were written from. Never change them.
export const SCHEMA =
  "symbol string, day date, price double, size long, lot int, fee decimal(12,4), open boolean, note string, seen timestamp";

const row = (symbol, day, price, size, lot, fee, open, note, seen) => ({
  symbol,
  day,
  price,
  size,
  lot,
  fee,
  open,
  note,
  seen,
});

const VALUES = [
  row("A", "1969-12-31", -0.1, -9_007_199_254_740_993n, -1, "-0.0001", false, 'a "quoted", text', -1000n),
  row("B/C", "2024-03-10", 1e-300, 9_223_372_036_854_775_807n, 2_147_483_647, "99999999.9999", true, "=1+1", 0n),
  row("A", "2024-03-10", null, null, null, null, null, null, null),
  row("B/C", "2024-03-11", 101.25, 0n, 0, "1.5000", true, " Zürich 東京 ", 1_710_115_200_123_456_000n),
];

const at = (times) => VALUES.map((values, index) => ({ time: times[index], ...values }));

export const MICROSECONDS = at([
  -1000n,
  1_710_054_000_000_001_000n,
  1_710_054_000_000_002_000n,
  1_710_115_200_999_999_000n,
]);
export const NANOSECONDS = at([
  -1n,
  1_710_054_000_000_000_001n,
  1_710_054_000_000_000_002n,
  1_710_115_200_999_999_999n,
]);
