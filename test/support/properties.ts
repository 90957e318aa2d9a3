// Each of these checks one random query against the slow version, on any session.
import { summarizers as s, windows as w } from "sparkflint";
import { expectClose } from "./assertions.js";
import { slowAsof, slowStatistics, slowWindows } from "./oracle.js";
import { PARTITION_COUNTS, RANDOM_SCHEMA, randomDuration, randomRows, seeded, TIME_SCALES } from "./random.js";

const statisticsOf = (name) => [
  s.count(),
  ...[s.count, s.sum, s.mean, s.min, s.max, s.variance, s.stddev].map((make) => make(name)),
];

export function scenario(session, seed) {
  const random = seeded(seed);
  const scale = random.pick(TIME_SCALES);
  return {
    random,
    key: random.pick([[], ["k"]]),
    rows: () => randomRows(random, scale),
    duration: () => randomDuration(random, scale),
    series: (rows) => session.fromRows(rows, { schema: RANDOM_SCHEMA, timeUnit: "ns" }),
    check: async (series, expected) =>
      expectClose(await series.repartition(random.pick(PARTITION_COUNTS)).toArray(), expected, 1e-9, `seed ${seed}`),
  };
}

function randomJoin({ random, key, duration }) {
  const rule = {
    key,
    direction: random.pick(["backward", "forward", "nearest"]),
    strict: random.pick([false, true]),
    skipNulls: random.pick([false, false, true]),
    tolerance: random.pick([undefined, duration(), duration()]),
  };
  return {
    rule,
    options: { ...rule, rightAlias: "r", tolerance: rule.tolerance === undefined ? undefined : `${rule.tolerance}ns` },
  };
}

function randomWindow({ random, key, duration }) {
  const [before, after] = [random.pick([duration(), duration(), 0n]), random.pick([duration(), 0n])];
  return { reach: { before, after, key }, window: w.around(`${before}ns`, `${after}ns`) };
}

export async function checkRandomJoin(session, seed) {
  const given = scenario(session, seed);
  const [left, right] = [given.rows(), given.rows()];
  const { rule, options } = randomJoin(given);
  const columns = ["k", "id", "x", "y"].filter((name) => !given.key.includes(name));
  await given.check(given.series(left).asofJoin(given.series(right), options), slowAsof(left, right, columns, rule));
}

export async function checkRandomWindow(session, seed) {
  const given = scenario(session, seed);
  const rows = given.rows();
  const { reach, window } = randomWindow(given);
  const series = given.series(rows).summarizeWindows(window, statisticsOf("x"), { key: given.key });
  await given.check(
    series,
    slowWindows(rows, reach, (inside) => slowStatistics(inside, "x")),
  );
}

/** A window, joined to as the right side, under another window: digests of computed rows, three passes deep. */
export async function checkRandomChain(session, seed) {
  const given = scenario(session, seed);
  const { key } = given;
  const [left, right] = [given.rows(), given.rows()];
  const [inner, join, outer] = [randomWindow(given), randomJoin(given), randomWindow(given)];
  const summed = given
    .series(right)
    .summarizeWindows(inner.window, s.sum("x"), { key })
    .keepColumns(...key, "x_sum");
  const series = given
    .series(left)
    .asofJoin(summed, join.options)
    .summarizeWindows(outer.window, statisticsOf("r_x_sum"), { key });
  const slowSummed = slowWindows(right, inner.reach, (inside) => ({ x_sum: slowStatistics(inside, "x").x_sum }));
  const slowJoined = slowAsof(left, slowSummed, ["x_sum"], join.rule);
  await given.check(
    series,
    slowWindows(slowJoined, outer.reach, (inside) => slowStatistics(inside, "r_x_sum")),
  );
}

/** Steps that keep the columns of RANDOM_SCHEMA. Their arithmetic is exact, so that cuts may change nothing at all. */
function randomSteps(session, given) {
  const { random } = given;
  const span = () => `${random.pick([1, 2, 7, 25, 99])}ns`;
  const keyed = () => ({ key: random.pick([[], ["k"]]) });
  const other = () => given.series(wholeRows(random));
  const window = () =>
    random.pick([w.inPast(span()), w.inFuture(span()), w.around(span(), span()), w.pastRows(3), w.futureRows(2)]);
  const statistic = random.pick(["sum", "first", "last", "max", "median"]);
  const asY = (series, name) => series.deleteColumns("y").renameColumns({ [name]: "y" });
  const summary = [s.last("id"), s[statistic]("x"), s.sum("y")];
  const restored = (series) => series.renameColumns({ id_last: "id", [`x_${statistic}`]: "x", y_sum: "y" });
  const sides = () => ({ key: "k", inclusion: random.pick(["begin", "end"]), rounding: random.pick(["begin", "end"]) });
  const clock = () =>
    random.pick([
      other().summarizeCycles(s.count()),
      session.randomClock({ frequency: span(), begin: -30n, end: 90n, seed: 1 }),
    ]);
  return [
    (series) =>
      asY(
        series.asofJoin(
          other().keepColumns("k", "x"),
          randomJoin({ ...given, key: ["k"], duration: () => 7n }).options,
        ),
        "r_x",
      ),
    (series) => asY(series.summarizeWindows(window(), s[statistic]("y"), keyed()), `y_${statistic}`),
    (series) => asY(other().windowJoin(series, window(), s[statistic]("y"), keyed()), `y_${statistic}`),
    (series) => asY(series.addSummaryColumns(s[statistic]("y"), keyed()), `y_${statistic}`),
    (series) => asY(series.lag("y", 2, keyed()), "y_lag2"),
    (series) => asY(series.lag("x", -1, keyed()), "x_lead1"),
    (series) =>
      series.fill(["x", "y"], {
        ...keyed(),
        method: random.pick(["forward", "backward", "nearest"]),
        maxGap: random.pick([undefined, span()]),
      }),
    (series) =>
      series
        .fill("x", { ...keyed(), method: "linear", maxGap: random.pick([undefined, span()]) })
        .cast({ x: "int" })
        .cast({ x: "double" }),
    (series) => series.shift(random.pick([w.inPast, w.inFuture])(span())),
    (series) => series.merge(random.pick([other(), series.shift(w.inFuture(span()))])),
    (series) => restored(series.summarizeCycles(summary, { key: "k" })),
    (series) => restored(series.resample(span(), summary, { key: "k", gaps: random.pick([true, false]) })),
    (series) => restored(series.summarizeIntervals(clock(), summary, sides())),
    (series) => series.keepRows((row) => row.id % 3 !== 0),
    (series) => series.setTime((row) => -row.time / 2n),
    (series) => series.addColumnsForCycle({ y: ["double", (rows) => rows.map((row) => row.y).reverse()] }, keyed()),
  ];
}

function wholeRows(random) {
  return randomRows(random, TIME_SCALES[0]).map((row) => ({
    ...row,
    x: row.x && Math.round(row.x),
    y: row.y && Math.round(row.y),
  }));
}

/** `stored` may take the first series through files. */
export async function checkRandomOperators(session, seed, stored = (series) => series) {
  const given = scenario(session, seed);
  let series = await stored(given.series(wholeRows(given.random)));
  for (let step = 0; step < 4; step++) series = given.random.pick(randomSteps(session, given))(series);
  const whole = await series.repartition(1).toArray();
  expectClose(
    await series.repartition(given.random.pick([2, 5, 100])).toArray(),
    whole,
    0,
    `seed ${seed}: ${await series.explain()}`,
  );
}
