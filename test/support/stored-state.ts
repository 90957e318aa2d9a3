// What test/fixtures/state-v1 is the state of. The fixture is never written again, so nothing here may change.
import { type Series, type Session, summarizers as s } from "sparkflint";

const SCHEMA = "time long, k string, x double, y double, n long, d decimal(30,2), i int, text string";
export const CUT = 1_700_000_000_000_000_007n + 8_000_000_011n;

export function history(session: Session): Series {
  const rows = Array.from({ length: 16 }, (_, row) => ({
    time: 1_700_000_000_000_000_007n + BigInt(row) * 1_000_000_001n,
    k: row === 2 ? "gone" : row % 3 === 0 ? null : "a",
    x: row === 4 ? NaN : 10 + ((row * 7) % 5) + row / 8,
    y: row === 5 ? null : ((row * row) % 7) - 2.5,
    n: -(2n ** 62n) + BigInt((row * 5) % 7),
    d: `${10n ** 27n + BigInt(row % 4)}.25`,
    i: 1 + (row % 4),
    text: "pqr"[row % 3],
  }));
  return session.fromRows(rows, { schema: SCHEMA, timeUnit: "ns" });
}

/** From text, which no compiler changes. */
const compiled = (text: string) => (0, eval)(text);

const ofOneColumn = (x: string) =>
  s
    .compose(
      ...[s.count(x), s.sum(x), s.mean(x), s.ohlc(x), s.product(x), s.geometricMean(x), s.stddev(x), s.kurtosis(x)],
      ...[s.nthMoment(x, 2), s.zScore(x), s.twap(x), s.vwap(x, "i"), s.dotProduct(x, "i"), s.covariance(x, "i")],
      ...[s.beta("y", x), s.weightedMeanTest(x, "y"), s.countDistinct(x), s.approxQuantile(x, [0.5]), s.maxDrawdown(x)],
      ...[s.ewma(x, { durationPerPeriod: "2s" }), s.emaHalfLife(x, "3s"), s.ols("y", [x, "i"])],
    )
    .prefix(x);

export const STORED_SUMMARIZERS = [
  ...["x", "n", "d"].map(ofOneColumn),
  s.countDistinct("text"),
  s.last("text").where(compiled("(row) => row.i > 1")).minCount(2),
  s.defineSummarizer({
    columns: "text",
    returns: { seen: "string" },
    init: compiled("() => new Map()"),
    add: compiled("(counts, text) => void counts.set(text, (counts.get(text) ?? 0n) + 1n)"),
    merge: compiled("(counts, later) => later.forEach((n, text) => counts.set(text, (counts.get(text) ?? 0n) + n))"),
    result: compiled("(counts) => [...counts].join()"),
  }),
];
