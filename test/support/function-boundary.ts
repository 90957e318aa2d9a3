// What must hold where values pass to users' functions and back, in local() and on Spark alike.
import { summarizers as s, windows as w } from "sparkflint";
import { expect, test } from "vitest";

export const column = async (series, name, options?) => (await series.toArray(options)).map((row) => row[name]);

/** A column's values, and the codes of the action's warnings. */
export async function heard(series, name) {
  const codes = [];
  return [await column(series, name, { onWarning: ({ code }) => codes.push(code) }), codes];
}

/** Rows a second apart, with `values` as the column `x`. */
export function seriesOf(session, type, values) {
  const rows = values.map((x, time) => [time, x]);
  return session.fromRows(rows, { schema: `time long, x ${type}`, timeUnit: "s" });
}

export const nanosOf = (text) => BigInt(Date.parse(text)) * 1_000_000n;

export function testFunctionBoundary(session) {
  test("a vector, a null and a timestamp mean the same when they come back", async () => {
    const settled = nanosOf("2024-01-02T00:00:00.001Z");
    const rows = [
      [0, "12.34", 9, 7, settled],
      [1, null, null, null, null],
    ];
    const schema = "time long, price decimal(10,2), bid double, size int, settled timestamp";
    const mapped = session.fromRows(rows, { schema, timeUnit: "s" }).mapBatches(
      (batch) => ({
        price: batch.getChild("price"),
        cents: batch
          .getChild("bid")
          .toArray()
          .map((bid) => 100 * bid),
        size: batch.getChild("size").toArray(),
        settled: batch.getChild("settled").toArray(),
      }),
      { schema: "price decimal(12,4), cents double, size int, settled timestamp" },
    );
    expect(await mapped.toArray({ onWarning: () => undefined })).toEqual([
      { time: 0n, price: "12.3400", cents: 900, size: 7, settled },
      { time: 1_000_000_000n, price: null, cents: NaN, size: null, settled: null },
    ]);
  });

  test("a function's warning is told once for each action, however many ranges give it", async () => {
    const sizes = seriesOf(session, "int", [1, null, 3, null, 5, null]).repartition(3);
    const mapped = sizes.mapBatches(
      (batch) => ({ twice: Array.from(batch.getChild("x").toArray(), (size) => 2 * size) }),
      { schema: "twice int" },
    );
    for (let action = 0; action < 2; action++) {
      const warnings = [];
      await mapped.toArray({ onWarning: (warning) => warnings.push(warning) });
      const message = expect.stringMatching(/mapBatches's function called toArray\(\) on "x".*isValid/);
      expect(warnings).toEqual([{ code: "SUSPECT_FUNCTION", message }]);
    }
  });

  test("what a function keeps in its variables does not outlive an action", async () => {
    const seen = new Set();
    const distinct = seriesOf(session, "double", [1, 1, 2])
      .keepRows((row) => !seen.has(row.x) && !!seen.add(row.x))
      .repartition(1);
    // More actions than there are workers, so that one of them serves twice.
    for (let action = 0; action < 3; action++) expect(await column(distinct, "x")).toEqual([1, 2]);
  });

  test("a state may change its shape, in every range and window", async () => {
    const largest = s.defineSummarizer({
      columns: "x",
      returns: { largest: "double" },
      init: () => ({ empty: true }),
      add: (state, x) => (state.empty || x > state.best ? { best: x } : state),
      merge: (a, b) => (a.empty || b.best > a.best ? b : a),
      result: (state) => state.best ?? null,
    });
    const series = seriesOf(session, "double", [1, 5, 2, 3, 1, 0]).repartition(3);
    const both = series.summarizeWindows(w.pastRows(2), largest).addSummaryColumns(largest.prefix("all"));
    const rows = await both.toArray();
    expect(rows.map((row) => row.largest)).toEqual([1, 5, 5, 3, 3, 1]);
    expect(rows.map((row) => row.all_largest)).toEqual([1, 5, 5, 5, 5, 5]);
  });

  test.each(["k string", "time timestamp, k string"])(
    "mapSeries to %s keeps the order of equal times",
    async (schema) => {
      const cycles = ["abcdef", "fbdab", "eca"];
      const rows = cycles.flatMap((keys, at) => [...keys].map((k) => ({ time: new Date(at - 1), k })));
      const same = session
        .fromRows(rows)
        .repartition(2)
        .mapSeries((table) => table, { key: "k", schema });
      expect(await same.toArray()).toEqual(rows.map(({ time, k }) => ({ time: nanosOf(time.toISOString()), k })));
    },
  );

  test("a random function gives a row one value, for every range and operator that reads it", async () => {
    const drawn = seriesOf(session, "int", [1, 2, 3, 4, 5, 6])
      .repartition(3)
      .addColumns({ noise: ["double", () => Math.random()] });
    const rows = await drawn.lag("noise", 1).toArray();
    expect(rows.map((row) => row.noise_lag1)).toEqual([null, ...rows.slice(0, -1).map((row) => row.noise)]);
  });
}
