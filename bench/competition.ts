// npx tsx bench/competition.ts FILE [--every N] [--models TEXT] [--peer SCRIPT]. docs/forecasting.md has the figures.
//
// The accuracy and the CPU time of the models on a competition's series, with no Spark. FILE is a CSV file with the
// columns series, time, value and test. A Python SCRIPT that times statsforecast runs right after. It gets FILE,
// --every, and --models with statsforecast's names.
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { local, parseModels, type Series } from "sparkflint";
import type { Report } from "./bench.js";
import { runScript } from "./python.js";
import { rounded } from "./timing.js";

type Observation = { time: bigint; series: string; value: number; test: boolean };
type Forecast = Record<(typeof NUMBERS)[number], number> & {
  series: string;
  status: string;
};

const MODELS = "seasonal_naive(), theta(), auto_ets(), auto_arima()";
/** The members of each `average` that is scored too, where they have all been run. */
const AVERAGES = [
  ["theta", "autoEts"],
  ["theta", "autoEts", "autoArima"],
];
const PEER_NAMES: Record<string, string> = {
  seasonalNaive: "SeasonalNaive",
  theta: "Theta",
  autoEts: "AutoETS",
  autoArima: "AutoARIMA",
};
const NUMBERS = ["forecast", "lower80", "upper80", "lower95", "upper95"] as const;
const WARM_UP_SERIES = 2;

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    every: { type: "string", default: "1" },
    models: { type: "string", default: MODELS },
    peer: { type: "string" },
  },
});
const [file] = positionals;
if (file === undefined) throw new Error("Name the file of a competition's series.");

function bySeries<Row extends { series: string }>(rows: readonly Row[]): Map<string, Row[]> {
  const groups = new Map(rows.map(({ series }) => [series, [] as Row[]]));
  for (const row of rows) groups.get(row.series)!.push(row);
  return groups;
}

const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

const session = local();
const all = bySeries(await session.readCsv<Observation>(file, { types: { value: "double" } }).toArray());
const chosen = [...all.keys()].sort().filter((_, at) => at % Number(flags.every) === 0);
const part = (name: string, isTest: boolean): Observation[] => all.get(name)!.filter(({ test }) => test === isTest);
const trainingOf = (names: readonly string[]): Series =>
  session.fromRows(
    names.flatMap((name) => part(name, false)),
    { schema: "time long, series string, value double, test boolean", timeUnit: "ns" },
  );

const [first, second] = all.get(chosen[0]!)!;
const period = 12 / Math.round(Number(second!.time - first!.time) / (30.4375 * 86_400e9));
const options = { horizon: part(chosen[0]!, true).length, key: "series" } as const;

/** Each is a mean over all the test rows. */
function scores(forecasts: readonly Forecast[]): Report[string] {
  const rows = [...bySeries(forecasts)].flatMap(([name, own]) => {
    const values = part(name, false).map(({ value }) => value);
    const scale = mean(values.slice(period).map((value, at) => Math.abs(value - values[at]!)));
    return part(name, true).map(({ value }, at) => ({
      ...own[at]!,
      value,
      scale,
      isLate: at >= (2 * options.horizon) / 3,
      error: Math.abs(value - own[at]!.forecast),
    }));
  });
  const within = (level: 80 | 95, among = rows): string => {
    const hits = among.filter((row) => row[`lower${level}`] <= row.value && row.value <= row[`upper${level}`]);
    return ((100 * hits.length) / among.length).toFixed(1);
  };
  const late = rows.filter(({ isLate }) => isLate);
  return {
    sMAPE: mean(
      rows.map(({ error, value, forecast }) => (200 * error) / (Math.abs(value) + Math.abs(forecast))),
    ).toFixed(2),
    MASE: mean(rows.map(({ error, scale }) => error / scale)).toFixed(4),
    "within 80%": within(80),
    "within 95%": within(95),
    "within 95%, last third": within(95, late),
    "not ok": bySeries(forecasts.filter(({ status }) => status !== "ok")).size,
  };
}

/** What the model `average` gives, without fitting its members again. Bounds are linear in the forecast and sigma. */
function averaged(members: readonly Forecast[][]): Forecast[] {
  return members[0]!.map((row, at) => ({
    ...row,
    ...Object.fromEntries(NUMBERS.map((name) => [name, mean(members.map((rows) => rows[at]![name]))])),
    status: members.find((rows) => rows[at]!.status !== "ok")?.[at]!.status ?? "ok",
  }));
}

const training = trainingOf(chosen);
const report: Report = {};
const byModel = new Map<string, Forecast[]>();
for (const model of parseModels(flags.models)) {
  await trainingOf(chosen.slice(0, WARM_UP_SERIES)).forecast("value", model, options).count();
  const forecasts = training.forecast("value", model, options).cache();
  // This counts every thread, the compiler's too, and the whole operator and not only its fits.
  const before = process.cpuUsage();
  await forecasts.count();
  const { user, system } = process.cpuUsage(before);
  const rows = await forecasts.toArray();
  byModel.set(rows[0]!.model, rows as Forecast[]);
  report[rows[0]!.model] = { ...scores(rows as Forecast[]), "CPU s": rounded((user + system) / 1e6) };
}
for (const members of AVERAGES.filter((names) => names.every((name) => byModel.has(name))))
  report[`average of ${members.join(", ")}`] = scores(averaged(members.map((name) => byModel.get(name)!)));
console.log(`${chosen.length} series, ${options.horizon} steps ahead`);
console.table(report);
if (flags.peer !== undefined) {
  const names = [...byModel.keys()].flatMap((name) => PEER_NAMES[name] ?? []).join();
  console.log(await runScript(resolve(flags.peer), resolve(file), "--every", flags.every, "--models", names));
}
