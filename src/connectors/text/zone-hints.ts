// The rules zone-in-heading and zone-beside-times. They only warn, since a zone that a file names may not be its times'.
import { quote } from "../../engine/errors.js";
import { EXCEL } from "../../engine/time/excel.js";
import type { TimeParts } from "../../engine/time/grammar.js";
import { patternParts } from "../../engine/time/pattern.js";
import { writtenClock, writtenTime } from "../../engine/time/written.js";
import { namesZone, offsetOfLetters, zoneNamed, zoneOfSeason } from "../../engine/time/zone-names.js";
import { parseOffset, type Zone } from "../../engine/time/zone.js";
import { msg, option } from "../../engine/wording.js";
import type { TimeColumns } from "./choose-columns.js";
import type { RuleName } from "./findings.js";
import type { ColumnSample } from "./infer.js";
import type { TextArguments } from "./options.js";
import type { SampleFacts } from "./time-form.js";
import { wordsOf } from "./time-names.js";

interface Hint {
  readonly rule: RuleName;
  /** Where the file names the zone, for a message. */
  readonly place: string;
  readonly zone: string;
}

const ZONE_NAME = String.raw`(?:Africa|America|Asia|Atlantic|Australia|Europe|Pacific|US)/\w+`;
const ZONE_IN_HEADING = new RegExp(
  String.raw`(?<![A-Za-z])(?:${ZONE_NAME}|(?:UTC|GMT)[+-][\d:]+|[A-Z]{3,4}|ET)(?![A-Za-z])`,
  "g",
);
/** A day of January and one of July, in seconds since 1970. */
const SEASONS = [0, 6].map((month) => Date.UTC(2024, month, 15) / 1000);

export function doubtZone(
  times: TimeColumns,
  columns: readonly ColumnSample[],
  args: TextArguments,
  { path, findings, titles = [] }: SampleFacts,
): void {
  const { timeZone } = args;
  const hint = inHeading(times.clock) ?? inHeading(times.time) ?? inColumn(columns) ?? inTitles(titles);
  if (!hint || agrees(hint.zone, timeZone) || !isOnLocalClock(times, args)) return;
  const { rule, place, zone } = hint;
  findings.fire(rule, `${place} names ${zone}, but the times are read in ${timeZone.name}`);
  findings.warn(
    "SUSPECT_TIME",
    msg`In ${path}, ${place} names the zone ${zone}, but the times are read in ${timeZone.name}. If they are not in that, pass ${option("timeZone", ...zonesToOffer(zone, timeZone))}.`,
  );
}

/** As in `Gmt time` and `MTU (CET/CEST)`. */
function inHeading(column: ColumnSample | undefined): Hint | undefined {
  const words = column?.name.replace(/(?<![a-z])(utc|gmt)(?![a-z])/gi, (word) => word.toUpperCase());
  const zone = words?.match(ZONE_IN_HEADING)?.find(namesZone);
  return zone === undefined
    ? undefined
    : { rule: "zone-in-heading", place: `the heading ${quote(column!.name)}`, zone };
}

/** A column of several zones more likely says where each row is from. */
function inColumn(columns: readonly ColumnSample[]): Hint | undefined {
  const column = columns.find(
    ({ name, cells }) =>
      wordsOf(name).some((word) => /^(tz|zone|timezone|offset)$/.test(word)) &&
      new Set(cells.map((cell) => zoneOfSeason(cell) ?? cell)).size === 1 &&
      /^[a-z]{2}|:/i.test(cells[0]!) &&
      namesZone(cells[0]!),
  );
  return column && { rule: "zone-beside-times", place: `the column ${quote(column.name)}`, zone: column.cells[0]! };
}

function inTitles(titles: readonly string[]): Hint | undefined {
  const zone = new RegExp(ZONE_NAME).exec(titles.join(" "))?.[0];
  return zone && namesZone(zone) ? { rule: "zone-beside-times", place: "a line above the header", zone } : undefined;
}

/** Letters are those of one season. An offset or a name must fit both. */
function agrees(written: string, timeZone: Zone): boolean {
  const [fixed, named] = [parseOffset(written), zoneNamed(written)];
  if (fixed !== undefined || named)
    return SEASONS.every((instant) => timeZone.offsetAt(instant) === (fixed ?? named!.offsetAt(instant)));
  return SEASONS.some((instant) => timeZone.offsetAt(instant) === offsetOfLetters(written, timeZone, instant));
}

/** For letters: the zone that has both seasons, and the offset for a logger that keeps one all year. */
function zonesToOffer(written: string, timeZone: Zone): string[] {
  const named = parseOffset(written) === undefined ? zoneNamed(written)?.name : written;
  if (named !== undefined) return [named];
  const offset = offsetOfLetters(written, timeZone, SEASONS[0]!);
  const fixed = offset === undefined ? [] : [`UTC${offset < 0 ? "-" : "+"}${clockText(Math.abs(offset))}`];
  return [zoneOfSeason(written) ?? [], fixed].flat();
}

function clockText(seconds: number): string {
  return new Date(1000 * seconds).toISOString().slice(11, 16);
}

/** Whether the times have a clock, and no zone of their own. */
function isOnLocalClock({ time, clock }: TimeColumns, { dateFormat, timeUnit }: TextArguments): boolean {
  const hasNoZone = (parts: TimeParts | undefined): boolean => (parts?.offset ?? parts?.zone) === undefined;
  if (clock) return hasNoZone(writtenClock(clock.cells[0] ?? ""));
  const parts = (dateFormat === undefined ? writtenTime : patternParts(dateFormat))(time.cells[0] ?? "");
  return parts ? parts.hour !== undefined && hasNoZone(parts) : timeUnit === EXCEL;
}
