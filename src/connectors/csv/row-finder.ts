import { quote, quoteAll, SparkflintError } from "../../engine/errors.js";
import type { Origin } from "../text/pieces.js";
import { isAnnotation, isInfluxHeader } from "./annotations.js";
import { holdsData, isSameLine, trimmedTexts, withUnnamed } from "./header-rules.js";
import { placesInHeader } from "./layout.js";
import type { Header } from "./plan.js";
import type { Records } from "./records.js";

/** Finds one file's header among its records, and tells the rows from what goes with the header. */
export class RowFinder {
  /** Where each of the first file's columns stands in this one. Undefined until the header has been found. */
  places: readonly number[] | undefined;
  /** For the error about a file that lacks the header. */
  firstLine: readonly string[] | undefined;
  private headings: readonly string[] = [];
  private rowsUnder = 0;

  constructor(
    private readonly header: Header | undefined,
    width: number,
  ) {
    if (!header) this.places = Array.from({ length: width }, (_, place) => place);
  }

  /** Those of the next records that are rows. Until the header has been found, each is tried as that. */
  rowsAmong(records: Records, filled: readonly number[], origin: Origin): readonly number[] {
    const { header } = this;
    if (!header) return filled;
    let first = 0;
    while (!this.places && first < filled.length) this.tryHeader(records.texts(filled[first++]!), header);
    while (first < filled.length && this.rowsUnder < header.rowsUnder) {
      if (this.isUnderHeader(trimmedTexts(records, filled[first]!), header, origin)) first++;
    }
    const rows = first === 0 ? filled : filled.slice(first);
    return header.repeats ? rows.filter((record) => this.isRow(records, record, header, origin)) : rows;
  }

  private tryHeader(cells: readonly string[], { names, unnamed }: Header): void {
    this.firstLine ??= cells;
    const headings = withUnnamed(cells, unnamed);
    const places = placesInHeader(headings, names);
    if (!places) return;
    // A header with a further column does not count, since that column would be lost without a word.
    const taken = new Set(places);
    if (!headings.every((cell, place) => taken.has(place) || cell.trim() === "")) return;
    this.places = places;
    this.headings = cells;
  }

  private isUnderHeader(cells: readonly string[], { level, rowsUnder }: Header, { path }: Origin): boolean {
    if (this.rowsUnder === 0 && level?.some((name, source) => (cells[this.places![source]!] ?? name) !== name))
      throw otherColumns(
        `${path} has ${quote(cells.join(" "))} under its header, where the first file has ${quoteAll(level)}`,
      );
    const isUnder = !holdsData(cells);
    this.rowsUnder = isUnder ? this.rowsUnder + 1 : rowsUnder;
    return isUnder;
  }

  private isRow(records: Records, record: number, { isAnnotated }: Header, { path, lineName }: Origin): boolean {
    if (isSameLine(records, record, this.headings)) return false;
    if (!isAnnotated) return true;
    if (!isInfluxHeader(records, record)) return !isAnnotation(records, record);
    throw new SparkflintError(
      "INVALID_VALUE",
      `In ${path}, a table with other columns begins at ${lineName(records.lines[record]!)}. ` +
        "Export the tables apart, or give them the same columns with Flux's keep().",
    );
  }
}

export function otherColumns(problem: string): SparkflintError {
  return new SparkflintError("INVALID_VALUE", `${problem}. Read files with other columns as separate series.`);
}
