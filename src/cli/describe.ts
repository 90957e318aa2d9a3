import type { Command } from "commander";
import stringWidth from "string-width";
import { type AnyRow, type ColumnInfo, formatTime, type Series, summarizers as s } from "../client/index.js";
import { type InputFlags, withInputFlags } from "./flags.js";
import { type CommandSession, inputFile, openSession, readerOptions, readPlainTable, readSeries } from "./input.js";
import { example } from "./messages.js";
import { ProgressBar } from "./progress.js";

const UNITS = [
  ["d", 86_400e9],
  ["h", 3600e9],
  ["min", 60e9],
  ["s", 1e9],
  ["ms", 1e6],
  ["us", 1e3],
  ["ns", 1],
] as const;
/** A step this many times the usual one is a gap. */
const GAP_STEPS = 2;

function durationText(nanos: number): string {
  const [unit, size] = UNITS.find(([, length]) => nanos >= length) ?? UNITS[6];
  return `${Number((nanos / size).toPrecision(4))}${unit}`;
}

export function addDescribeCommand(program: Command): void {
  withInputFlags(program.command("describe <file>").description("Show what a file holds, and what was detected in it"))
    .addHelpText("after", example("describe trades.csv --key symbol"))
    .action(async (file: string, flags: InputFlags) => {
      await using session = await openSession(flags);
      const { spark } = session;
      const series = (await readSeries(session, file, flags)).cache();
      const input = await inputFile(session, file);
      const options = readerOptions(input.format, flags);
      const csv = input.format === "csv" ? await spark.inspectCsv(input.path, options) : undefined;
      const found = input.format === "json" ? await spark.inspectJson(input.path, options) : csv;
      const schema = await series.schema();
      const layout =
        csv &&
        `delimiter ${JSON.stringify(csv.delimiter)}, decimal mark "${csv.decimal}", header ${csv.headerLine ? `on line ${csv.headerLine}` : "absent"}`;
      const order = found?.dayFirst === undefined ? "" : found.dayFirst ? ", day first" : ", month first";
      const lines = {
        format: [input.format, found?.encoding, layout].filter(Boolean).join(", "),
        "time column": found
          ? `${found.timeColumn}, such as ${found.timeExample}${order}`
          : (flags.timeColumn ?? (await storedTimeColumn(session, file, schema))),
        "time unit": flags.timeUnit ?? `kept to ${schema[0]!.type === "long" ? "nanoseconds" : "microseconds"}`,
        "time zone": `${flags.timeZone ?? "UTC"}, for times that name none`,
        ...Object.fromEntries((found?.rules ?? []).map(({ name, found: what }) => [`rule ${name}`, what])),
        ...(await measure(series, flags.key ?? [])),
      };
      printAligned(Object.entries(lines));
    });
}

function printAligned(lines: readonly (readonly [name: string, text: string])[]): void {
  const printable = (text: string): string => text.replace(/\p{Cc}/gu, "?");
  const widths = lines.map(([name]) => stringWidth(printable(name)));
  const widest = Math.max(...widths);
  for (const [at, [name, text]] of lines.entries())
    console.log(printable(`${name}${" ".repeat(widest - widths[at]!)}  ${text}`));
}

/** The file's column that the series lacks, since it has become `time`. */
async function storedTimeColumn(session: CommandSession, file: string, series: readonly ColumnInfo[]): Promise<string> {
  const missing = (await (await readPlainTable(session, file)).schema()).filter(
    ({ name }) => !series.slice(1).some((kept) => kept.name === name),
  );
  return missing.length === 1 ? `${missing[0]!.name}, of the type ${missing[0]!.type}` : "time";
}

async function measure(series: Series, key: readonly string[]): Promise<Record<string, string>> {
  using progress = new ProgressBar();
  const action = { onProgress: progress.onProgress };
  const columns = (await series.schema()).slice(1);
  const counts = columns.map(({ name }, index) => s.count(name).prefix(`c${index}`));
  const whole: AnyRow | undefined = await series
    .summarize([s.count(), s.min("time"), s.max("time"), ...counts])
    .first(action);
  if (!whole) return { rows: "0" };

  const rows = whole.count as bigint;
  const distinct = (names: readonly string[]): Promise<number> =>
    series.summarize(s.count().prefix("of key"), { key: names }).count(action);
  const lines: Record<string, string> = {
    rows: `${rows}`,
    range: `${formatTime(whole.time_min as bigint)} to ${formatTime(whole.time_max as bigint)} UTC`,
    keys:
      key.length > 0
        ? `${await distinct(key)} of ${key.join(", ")}`
        : "none named; pass --key to see the gaps within each",
    gaps: await gapsIn(series, key, action),
  };
  for (const [index, { name, type }] of columns.entries()) {
    const values = type === "string" && !key.includes(name) && index < 20 ? `, ${await distinct([name])} distinct` : "";
    lines[`column ${name}`] = `${type}, ${rows - (whole[`c${index}_${name}_count`] as bigint)} missing${values}`;
  }
  return lines;
}

async function gapsIn(series: Series, key: readonly string[], action: object): Promise<string> {
  const steps = series
    .summarizeCycles(s.max("time").prefix("cycle"), { key })
    .lag("cycle_time_max", 1, { key })
    .addColumns({
      step: [
        "double",
        (row: AnyRow) => (row.cycle_time_max_lag1 === null ? null : Number(row.time - row.cycle_time_max_lag1)),
      ],
    })
    .keepColumns("step");
  const usual = (await steps.summarize([s.median("step"), s.max("step")]).first(action))!;
  if (usual.step_median === null) return "none: there is one time";
  const limit = GAP_STEPS * usual.step_median;
  const count = await steps.keepRows((row) => (row.step as number) >= limit).count(action);
  return `${count} steps of ${GAP_STEPS} times the usual ${durationText(usual.step_median)} or more; the longest is ${durationText(usual.step_max!)}`;
}
