import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Series, summarizers as s, windows as w } from "sparkflint";
import { checkAgreement, fingerprint } from "./agreement.js";
import type { Bench, Report } from "./bench.js";
import { runScript } from "./python.js";
import { againstTarget, drain, drainSeconds, rounded, secondsOf } from "./timing.js";

const key = ["symbol"];
const MOST_TIMES_PLAIN = 2;
const LEAST_TIMES_SQL = 3;

/** One of the tables of write_joins.py, as a series and as the view of its name. */
async function use({ spark, rows }: Bench, name: "revised" | "orders" | "offers"): Promise<Series> {
  const path = fileURLToPath(new URL(`data/${name}-${rows}`, import.meta.url));
  if (!existsSync(join(path, "_SUCCESS"))) await runScript("write_joins.py", path, name, `${rows}`);
  await spark
    .sql(`CREATE OR REPLACE TEMPORARY VIEW ${name} USING parquet OPTIONS (path ${JSON.stringify(path)})`)
    .count();
  return spark.fromDF(spark.table(name), { timeUnit: "ns" });
}

/** A quote takes effect once it has happened and is known. The newest fact wins, and then its newest revision. */
const KNOWN_IN_SQL = `
  SELECT time, symbol, quote.bid FROM (
    SELECT time, symbol, side, max(quote) OVER (PARTITION BY symbol ORDER BY time, side ROWS UNBOUNDED PRECEDING) AS quote
    FROM (SELECT time, symbol, 1 AS side, NULL AS quote FROM trades
          UNION ALL SELECT greatest(time, known), symbol, 0, struct(time, known, bid) FROM revised)
  ) WHERE side = 1`;

/** Joins on what was known, beside the plain ones on the same rows. */
export async function onRevisedRows(bench: Bench): Promise<Report> {
  const { trades } = await bench.use("pyarrow sorted");
  const revised = await use(bench, "revised");
  const known = trades.asofJoin(revised, { key, knownAt: "known" });
  const measured = { results: ["bid"], key };
  const expected = await fingerprint(bench.spark, bench.spark.sql(KNOWN_IN_SQL), measured);
  checkAgreement("asofJoin", await fingerprint(bench.spark, known, measured), expected);

  const compare = async (
    plain: Series,
    withKnown: Series,
  ): Promise<{ "plain s": number; "knownAt s": number; times: number }> => {
    const [before, seconds] = [await drainSeconds(plain), await drainSeconds(withKnown)];
    return { "plain s": before, "knownAt s": seconds, times: rounded(seconds / before) };
  };
  const asof = await compare(trades.asofJoin(revised, { key }), known);
  const windowed = (knownAt?: string): Series =>
    trades.windowJoin(revised, w.inPast("60s"), s.mean("bid"), { key, knownAt });
  return {
    asofJoin: { ...asof, target: `${MOST_TIMES_PLAIN} ${asof.times <= MOST_TIMES_PLAIN ? "met" : "MISSED"}` },
    "windowJoin, 60 s": await compare(windowed(), windowed("known")),
  };
}

/**
 * A join on the key with a condition on the times compares all pairs of a key, and would take hours. This is the usual
 * cure: each interval is copied to its bins of time, and a pair is kept in the bin where its overlap begins.
 */
function binnedJoin(left: string, leftEnd: string | undefined, binNanos: number): string {
  const bins = (end: string): string => `explode(sequence(time div ${binNanos}, (${end} - 1) div ${binNanos}))`;
  return `
    SELECT l.* EXCEPT (bin), r.expires, r.offer
    FROM (SELECT *, ${leftEnd ? bins(leftEnd) : `time div ${binNanos}`} AS bin FROM ${left}) l
    JOIN (SELECT *, ${bins("expires")} AS bin FROM offers) r
      ON l.symbol = r.symbol AND l.bin = r.bin AND l.time < r.expires
     AND ${leftEnd ? `r.time < l.${leftEnd} AND l.bin = greatest(l.time, r.time) div ${binNanos}` : "r.time <= l.time"}`;
}

/** Instants and intervals against intervals, beside Spark SQL, whose answer ours must equal. */
export async function onIntervals(bench: Bench): Promise<Report> {
  const { spark, rows } = bench;
  const { trades } = await bench.use("pyarrow sorted");
  const [orders, offers] = [await use(bench, "orders"), await use(bench, "offers")];
  // Four times the mean length of a row.
  const binNanos = Math.round((4 * 1000 * 86_400e9) / rows);
  const report: Report = {};
  for (const [name, left, view, leftEnd] of [
    ["instants in intervals", trades, "trades", undefined],
    ["intervals with intervals", orders, "orders", "filled"],
  ] as const) {
    const ours = left.overlapJoin(offers, { key, leftEnd, rightEnd: "expires", how: "inner" });
    const theirs = spark.sql(binnedJoin(view, leftEnd, binNanos));
    const measured = { results: ["offer"], key };
    checkAgreement(name, await fingerprint(spark, ours, measured), await fingerprint(spark, theirs, measured));
    // The check has warmed it up.
    const baseline = rounded(await secondsOf(() => drain(theirs)));
    bench.workerMegabytes();
    const seconds = await drainSeconds(ours);
    report[name] = {
      "sparkflint s": seconds,
      "Spark SQL s": baseline,
      ...againstTarget(baseline / seconds, LEAST_TIMES_SQL),
      "worker MB": bench.workerMegabytes(),
    };
  }
  return report;
}
