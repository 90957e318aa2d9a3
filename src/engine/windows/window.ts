import * as p from "../parameters/parameters.js";
import type { Wording } from "../wording.js";

/** A window as plain data: the closed span from `past` before a row to `future` after it, or a number of rows. */
export type WindowSpec = {
  readonly past?: string;
  readonly future?: string;
  readonly pastRows?: number;
  readonly futureRows?: number;
};

export interface WindowSpan {
  readonly before: bigint;
  readonly after: bigint;
}

export type Window =
  | ({ readonly kind: "time"; readonly name: string } & WindowSpan)
  | { readonly kind: "pastRows" | "futureRows"; readonly name: string; readonly rows: number };

const rows = p.wholeNumber(1);
const PARTS = {
  past: p.optional(p.duration, "The window reaches back this far from each row."),
  future: p.optional(p.duration, "The window reaches ahead this far from each row."),
  pastRows: p.optional(rows, "The window holds this many rows, up to and with the row itself."),
  futureRows: p.optional(rows, "The window holds this many rows, from the row itself on."),
};

export const window: p.Parameter<Window> = {
  ...p.parameter("window", parseWindow),
  fields: PARTS,
  doc: "The span of time, or the number of rows, around each row.",
};

function parseWindow(value: unknown, role: Wording): Window {
  const parts = p.isRecord(value) ? Object.keys(value).sort().join() : "";
  if (!["past", "future", "future,past", "pastRows", "futureRows"].includes(parts)) {
    return p.refuse(value, role, 'a window, such as windows.pastAbsoluteTime("1min")');
  }
  const given = value as WindowSpec;
  const { past, future, pastRows, futureRows } = p.parseArguments(PARTS, given, "The window");
  if (pastRows !== undefined) return { kind: "pastRows", name: `past_rows_${pastRows}`, rows: pastRows };
  if (futureRows !== undefined) return { kind: "futureRows", name: `future_rows_${futureRows}`, rows: futureRows };
  const name =
    parts === "future,past" ? `around_${given.past}_${given.future}` : `${parts}_${given.past ?? given.future}`;
  return { kind: "time", name, before: past ?? 0n, after: future ?? 0n };
}
