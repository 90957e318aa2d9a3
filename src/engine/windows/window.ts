import * as p from "../parameters/parameters.js";
import { warn } from "../warnings.js";
import { msg, option, type Wording } from "../wording.js";

/** A window as plain data: the span from `past` before a row to `future` after it, or a number of rows. */
export type WindowSpec = {
  readonly past?: string;
  readonly future?: string;
  readonly pastRows?: number;
  readonly futureRows?: number;
  /** Which ends of a window of time it holds. `left` is the earlier one. By default `"both"`. */
  readonly closed?: "both" | "left" | "right" | "none";
  /** @internal A warning about a dropped argument. It travels here because only an action can report warnings. */
  readonly ignored?: string;
};

/** For a row at t, the times from t − before to t + after, both included. An open end at t makes one of them −1. */
export interface WindowSpan {
  readonly before: bigint;
  readonly after: bigint;
}

export interface TimeWindow {
  readonly kind: "time";
  readonly name: string;
  readonly past: bigint;
  readonly future: bigint;
  readonly closed: WindowSpec["closed"];
}

export type Window =
  TimeWindow | { readonly kind: "pastRows" | "futureRows"; readonly name: string; readonly rows: number };

const rows = p.wholeNumber(1);
export const WINDOW_LENGTHS = {
  past: p.optional(p.duration, "The window reaches back this far from each row."),
  future: p.optional(p.duration, "The window reaches ahead this far from each row."),
  pastRows: p.optional(rows, "The window holds this many rows, up to and with the row itself."),
  futureRows: p.optional(rows, "The window holds this many rows, from the row itself on."),
};

const PARTS = {
  ...WINDOW_LENGTHS,
  closed: p.optional(
    p.oneOf("both", "left", "right", "none"),
    "Which ends a window of time holds; `left` is the earlier one. An open end at the row's own time leaves out every " +
      "row of that time. By default both.",
  ),
};

export const window: p.Parameter<Window> = {
  ...p.parameter("window", parseWindow),
  fields: PARTS,
  doc: "The span of time, or the number of rows, around each row.",
};

function parseWindow(value: unknown, role: Wording): Window {
  const { closed: ends, ignored, ...lengths } = (p.isRecord(value) ? value : {}) as WindowSpec;
  const parts = Object.keys(lengths).sort().join();
  if (!["past", "future", "future,past", "pastRows", "futureRows"].includes(parts)) {
    return p.refuse(value, role, 'a window, such as windows.pastAbsoluteTime("1min")');
  }
  const given = { ...lengths, closed: ends };
  const { past, future, pastRows, futureRows, closed } = p.parseArguments(PARTS, given, "The window");
  if (ignored !== undefined) warn("IGNORED_OPTION", p.text.parse(ignored, "The window's warning"));
  if (closed !== undefined && (pastRows ?? futureRows) !== undefined)
    throw p.invalid(msg`A window of rows has no open end. Leave ${option("closed")} out, or give a window of time.`);
  if (pastRows !== undefined) return { kind: "pastRows", name: `past_rows_${pastRows}`, rows: pastRows };
  if (futureRows !== undefined) return { kind: "futureRows", name: `future_rows_${futureRows}`, rows: futureRows };
  const name =
    parts === "future,past" ? `around_${given.past}_${given.future}` : `${parts}_${given.past ?? given.future}`;
  return { kind: "time", name, past: past ?? 0n, future: future ?? 0n, closed };
}

/** Times are whole nanoseconds, so an open end is a closed one that lies one nanosecond further in. */
export function spanOfWindow({ past, future, closed = "both" }: TimeWindow): WindowSpan {
  return {
    before: closed === "both" || closed === "left" ? past : past - 1n,
    after: closed === "both" || closed === "right" ? future : future - 1n,
  };
}
