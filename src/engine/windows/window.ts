import * as p from "../plan/parameters.js";

/** A window as plain data: the closed span from `past` before a row to `future` after it. */
export type WindowSpec = { readonly past?: string; readonly future?: string };

export interface TimeWindow {
  readonly before: bigint;
  readonly after: bigint;
}

const PARTS = { past: p.optional(p.duration), future: p.optional(p.duration) };

export const window: p.Parameter<TimeWindow> = (value, role) => {
  if (!p.isRecord(value) || !Object.keys(PARTS).some((part) => part in value)) {
    return p.refuse(value, role, 'a window, such as windows.pastAbsoluteTime("1min")');
  }
  const { past, future } = p.parseArguments(PARTS, value, "The window");
  return { before: past ?? 0n, after: future ?? 0n };
};
