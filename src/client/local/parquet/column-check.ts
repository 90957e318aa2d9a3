// Holds every file of a table to the table's type, in a column that is read. The bridge's `ColumnCheck` does the same.
import { SparkflintError } from "../../../engine/errors.js";
import { type DataType, type Field, isIntegral, shapeOf, typeText } from "../../../engine/types/data-type.js";
import type { Warning, WarningCode } from "../../../engine/warnings.js";
import { conversionOf, KEEP_DIGITS } from "./conversions.js";
import { boundsOf, type Footer, holdsOnlyNulls } from "./footer.js";
import { findNamed, type Leaf, leavesOf, type Stored } from "./stored-types.js";

const READ_APART = "Read each kind of file as a series of its own, and merge those.";
/** Units differ by a factor of 1,000, so this is about halfway. */
const ONE_SIZE = 30n;

interface InFile {
  readonly footer: Footer;
  readonly leaf: Leaf;
}

/** Gives the first warning of each kind. `hasZone` says that the column is the time, and is read in a zone of its own. */
export function checkColumn({ name, type }: Field, footers: readonly Footer[], hasZone: boolean): Warning[] {
  const warnings = new Map<WarningCode, Warning>();
  const warn = (code: WarningCode, message: string): void =>
    void (warnings.has(code) || warnings.set(code, { code, message }));
  /** For each leaf, the first file that has it. The others are held to that one. */
  const references = new Map<string, InFile>();

  function visit(footer: Footer, names: string, stored: Stored | undefined, wanted: DataType): void {
    const shape = shapeOf(wanted);
    if (!stored) return;
    if (stored.kind === "struct" && shape.family === "struct") {
      for (const inner of shape.fields)
        visit(footer, `${names}.${inner.name}`, findNamed(stored.fields, inner.name)?.stored, inner.type);
    } else if (stored.kind === "list" && shape.family === "array") {
      visit(footer, names, stored.element, shape.element);
    } else if (stored.kind === "map" && shape.family === "map") {
      visit(footer, `${names}.key`, stored.key, shape.key);
      visit(footer, `${names}.value`, stored.value, shape.value);
    } else if (stored.kind === "leaf") {
      if (!references.has(names)) references.set(names, { footer, leaf: stored });
      checkLeaf(`column "${names}"`, { footer, leaf: stored }, references.get(names)!, wanted, hasZone, warn);
    } else if (!leavesOf(stored).every((leaf) => holdsOnlyNulls(footer, leaf))) {
      refuse(
        `The column "${names}" is a ${stored.kind} in ${footer.file.path}, but ${typeText(wanted)} in the table. ${READ_APART}`,
      );
    }
  }

  for (const footer of footers) visit(footer, name, findNamed(footer.columns, name)?.stored, type);
  return [...warnings.values()];
}

function checkLeaf(
  column: string,
  found: InFile,
  reference: InFile,
  type: DataType,
  hasZone: boolean,
  warn: (code: WarningCode, message: string) => void,
): void {
  const [{ leaf, footer }, first] = [found, reference.leaf];
  const subject = `The ${column} of ${footer.file.path} is ${leaf.text}`;
  if (leaf.type === undefined)
    refuse(
      `${subject}, a type that Spark lacks. Leave it out with the option columns; or save it as text or a number.`,
    );
  if (holdsOnlyNulls(footer, leaf)) return;

  const isAlike = leaf.text === first.text;
  const difference = isAlike
    ? `The ${column} is ${leaf.text} in ${footer.file.path}, but ${typeText(type)} in the table.`
    : `The ${column} is ${first.text} in ${reference.footer.file.path}, but ${leaf.text} in ${footer.file.path}.`;
  const refuseType = (): never =>
    refuse(`${difference} ${isAlike ? "Read it with the files' own type, and then cast it." : READ_APART}`);
  const conversion = conversionOf(leaf, type) ?? refuseType();
  if (typeof conversion !== "string") {
    const bounds = boundsOf(footer.groups, leaf);
    if (!bounds || bounds[0] < conversion[0] || bounds[1] > conversion[1])
      refuse(`${difference} Give it the wider type, as in read(format, { path, schema }).`);
  }

  const [stamp, firstStamp] = [leaf.stamp, first.stamp];
  if ((leaf.type === "date") !== (first.type === "date") && isIntegral(type)) refuseType();
  if (leaf.durationUnit && first.durationUnit && leaf.durationUnit !== first.durationUnit) refuseType();
  if (stamp && firstStamp) {
    if (type === "long" && stamp.unit !== firstStamp.unit) refuseType();
    if (Boolean(stamp.isWallClock) !== Boolean(firstStamp.isWallClock)) {
      if (hasZone) refuseType();
      warn("SUSPECT_TIME", `${difference} The times without a zone are taken to be in UTC.`);
    }
  } else if ((stamp ?? firstStamp) && type === "long") {
    if (!areOfOneSize(found, reference)) refuseType();
    warn("SUSPECT_TIME", `${difference} The numbers are of one size, and are read in one unit.`);
  }

  if (stamp?.mayBeFiner)
    warn("PRECISION_LOST", `${subject}, of which any digits past the microsecond are dropped. ${KEEP_DIGITS}`);
  const takesNoZone = stamp && (stamp.isWallClock === undefined || (stamp.isWallClock && stamp.form === "annotated"));
  if (hasZone && type === "timestamp" && takesNoZone)
    warn(
      "SUSPECT_TIME",
      `${subject}, and is read as UTC whatever the time zone. If it holds local times, give it the type timestamp_ntz in a schema.`,
    );
}

function areOfOneSize(...both: readonly InFile[]): boolean {
  const [one, other] = both.map(({ footer, leaf }) => {
    const [least, greatest] = boundsOf(footer.groups, leaf) ?? [];
    return least === undefined ? undefined : -least > greatest! ? -least : greatest;
  });
  return one !== undefined && other !== undefined && one <= other * ONE_SIZE && other <= one * ONE_SIZE;
}

function refuse(message: string): never {
  throw new SparkflintError("TYPE_MISMATCH", message);
}
