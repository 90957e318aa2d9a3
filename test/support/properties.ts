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
