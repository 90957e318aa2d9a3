// A flag that is given once for several files must not misread any of them. So it holds for those that it fits.
//
// Whether it fits is found by opening the file: an error holds the options that it is about as data.
import { type OptionMention, SparkflintError } from "../client/index.js";
import type { CommandSession } from "./engine.js";
import type { InputFlags } from "./flags.js";
import { inputFile, probeFile, readerOptions } from "./input.js";
import { forRightFile } from "./messages.js";

export interface FlaggedFile {
  readonly file: string;
  readonly flags: InputFlags;
  /** The flags that were given for this file alone. */
  readonly own: readonly string[];
  /** Whether its flags are spelled `--right-…`. */
  readonly isRight?: boolean;
}

/** A flag, or one column of `--types`. */
interface Setting {
  readonly name: keyof InputFlags;
  readonly column?: string;
}

/** An error names one of these where it does not fit. */
const NAMED = [
  "timeColumn",
  "clockColumn",
  "clockUnit",
  "dateFormat",
  "dayFirst",
  "timeUnit",
  "sequence",
  "schema",
] as const;
/** Where these do not fit, the error is about something else. */
const LAYOUT = ["delimiter", "skipLines", "header"] as const;

type Probe = (flags: InputFlags) => Promise<SparkflintError | undefined>;

/** Each file's flags. One that fits no file stays with the first, for the error that reading it then gives. */
export async function fitSharedFlags(session: CommandSession, files: readonly FlaggedFile[]): Promise<InputFlags[]> {
  const fitted = await Promise.all(files.map((file) => fittingFlags(session, file)));
  const [first] = files;
  if (!first) return [];
  const unused = sharedSettings(first, [...NAMED, ...LAYOUT, "decimal"]).filter((setting) =>
    files.every((file, at) => isShared(file, setting) && !has(fitted[at]!, setting)),
  );
  if (unused.length > 0) return files.map(({ flags }) => flags);
  return fitUnit(
    session,
    files.map((file, at) => ({ ...file, flags: fitted[at]! })),
  );
}

/** The flags without those of the shared ones that the file does not open with. */
export async function fittingFlags(session: CommandSession, file: FlaggedFile): Promise<InputFlags> {
  const named = sharedSettings(file, NAMED);
  const layout = sharedSettings(file, LAYOUT);
  const probe: Probe = (flags) => probeFile(session, file.file, flags, flags.dateFormat !== undefined);
  let { flags } = file;
  while (named.length + layout.length > 0) {
    const error = await probe(flags);
    if (!error) break;
    const plain = layout.reduce(without, flags);
    if (layout.length > 0 && !(await probe(plain))) return plain;
    const blamed = named.find((setting) => has(flags, setting) && isAbout(error, setting));
    // Rows that fail without the flags, too, say nothing against those.
    if (!blamed && error.code === "INVALID_TIME") return file.flags;
    if (!blamed) break;
    flags = without(flags, blamed);
  }
  return (await needsNoDecimalComma(session, file, flags)) ? without(flags, { name: "decimal" }) : flags;
}

/** Between commas, 1.234 is a fraction, whatever the other file has. */
async function needsNoDecimalComma(session: CommandSession, file: FlaggedFile, flags: InputFlags): Promise<boolean> {
  if (flags.decimal !== "," || file.own.includes("decimal")) return false;
  const { path, format } = await inputFile(session, file.file);
  if (format !== "csv") return false;
  const options = readerOptions(format, { ...flags, decimal: undefined });
  const found = await session.spark.inspectCsv(path, options).catch(() => undefined);
  return found?.delimiter === "," && found.decimal === ".";
}

/** A unit that one file needs is not for those that open without it. But `ns` also keeps the decimals of text. */
async function fitUnit(session: CommandSession, files: readonly FlaggedFile[]): Promise<InputFlags[]> {
  const sharing = files.filter((file) => isShared(file, { name: "timeUnit" }));
  if (sharing.length < 2) return files.map(({ flags }) => flags);
  const errors = await Promise.all(
    sharing.map(({ file, flags }) => probeFile(session, file, { ...flags, timeUnit: undefined }, true)),
  );
  checkUnits(sharing, errors);
  const unitless = errors.some(Boolean)
    ? sharing.filter(({ flags }, at) => !errors[at] && flags.timeUnit !== "ns")
    : [];
  return files.map((file) => (unitless.includes(file) ? without(file.flags, { name: "timeUnit" }) : file.flags));
}

/**
 * Where the numbers of one file plainly have the unit, and those of another plainly do not, that one must be told its own.
 * `errors` are what each gives with no unit.
 */
function checkUnits(sharing: readonly FlaggedFile[], errors: readonly (SparkflintError | undefined)[]): void {
  const proposals = errors.map((error) =>
    error?.code === "TIME_UNIT_REQUIRED"
      ? mentionsIn(error).find(({ value }) => value !== undefined)?.value
      : undefined,
  );
  const unit = sharing[0]!.flags.timeUnit;
  const [fit, misfit] = [proposals.indexOf(unit), proposals.findIndex((one) => one !== undefined && one !== unit)];
  if (fit < 0 || misfit < 0) return;
  const { code, parts } = errors[misfit]!;
  const meantFor = [` The unit ${unit} fits ${sharing[fit]!.file}`];
  const way = sharing[fit]!.isRight ? [": give it as ", { option: "rightTimeUnit", value: unit }, "."] : [" alone."];
  throw new SparkflintError(code, {
    parts: [...(sharing[misfit]!.isRight ? forRightFile(parts) : parts), ...meantFor, ...way],
  });
}

function sharedSettings(file: FlaggedFile, names: readonly (keyof InputFlags)[]): Setting[] {
  const columns = names.includes("schema") ? Object.keys(file.flags.types ?? {}) : [];
  const settings = [
    ...names.map((name) => ({ name })),
    ...columns.map((column) => ({ name: "types", column }) as const),
  ];
  return settings.filter((setting) => isShared(file, setting));
}

function isShared({ flags, own }: FlaggedFile, setting: Setting): boolean {
  return has(flags, setting) && !own.includes(setting.name);
}

function has(flags: InputFlags, { name, column }: Setting): boolean {
  if (column !== undefined) return Object.hasOwn(flags.types ?? {}, column);
  // Commander gives true where --no-header is absent.
  return name === "header" ? flags.header === false : flags[name] !== undefined;
}

function without(flags: InputFlags, { name, column }: Setting): InputFlags {
  if (column === undefined) return { ...flags, [name]: undefined };
  return { ...flags, types: Object.fromEntries(Object.entries(flags.types!).filter(([other]) => other !== column)) };
}

function isAbout(error: SparkflintError, { name, column }: Setting): boolean {
  const [first] = mentionsIn(error);
  return first?.option === name && (column === undefined || Object.hasOwn(Object(first.value) as object, column));
}

function mentionsIn({ parts }: SparkflintError): OptionMention[] {
  return parts.filter((part) => typeof part !== "string");
}
