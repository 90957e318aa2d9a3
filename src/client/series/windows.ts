import { isRecord } from "../../engine/parameters/parameters.js";
import { window as checkWindow, type WindowSpec } from "../../engine/windows/window.js";
import { unknownOptions } from "./ignored.js";

export type Window = WindowSpec;

export type WindowOptions = Pick<WindowSpec, "closed">;

/** `more` are the arguments after the lengths. All but `closed` are dropped with a warning, as is the index of `list.map`. */
function checked(owner: string, lengths: Window, more: readonly unknown[]): Window {
  const [options, ...others] = more;
  const isOfTime = "past" in lengths || "future" in lengths;
  const hasOptions = isOfTime && isRecord(options);
  const { closed } = hasOptions ? (options as WindowOptions) : {};
  const messages = hasOptions ? unknownOptions(owner, options, ["closed"]) : [];
  if ((hasOptions ? others : more).some((value) => value !== undefined && value !== null)) {
    const taken = isOfTime ? "durations, and then an object with the option closed" : "only a number of rows";
    messages.push(`${owner} ignores an argument too many. It takes ${taken}.`);
  }

  const given = {
    ...(closed !== undefined && { closed }),
    ...(messages.length > 0 && { ignored: messages.join(" ") }),
  };
  // A missing duration would otherwise count as none.
  const present = Object.fromEntries(Object.entries(lengths).map(([part, value]) => [part, value ?? ""]));
  checkWindow.parse({ ...present, ...given }, "The window");
  return Object.freeze({ ...lengths, ...given });
}

/** For a row at t, the rows in [t − duration, t]. `inPast` is the same. */
export function pastAbsoluteTime(duration: string): Window;
/** The same with open ends: `closed: "right"` is (t − duration, t], and `"left"` leaves out every row at t. */
export function pastAbsoluteTime(duration: string, options?: WindowOptions): Window;
export function pastAbsoluteTime(duration: string, ...more: unknown[]): Window {
  return checked("pastAbsoluteTime", { past: duration }, more);
}

/** For a row at t, the rows in [t, t + duration]. `inFuture` is the same. */
export function futureAbsoluteTime(duration: string): Window;
/** The same with open ends: `closed: "left"` is [t, t + duration), and `"right"` leaves out every row at t. */
export function futureAbsoluteTime(duration: string, options?: WindowOptions): Window;
export function futureAbsoluteTime(duration: string, ...more: unknown[]): Window {
  return checked("futureAbsoluteTime", { future: duration }, more);
}

/** For a row at t, the rows in [t − before, t + after]. */
export function around(before: string, after: string): Window;
/** The same with open ends: `closed: "left"` is [t − before, t + after). */
export function around(before: string, after: string, options?: WindowOptions): Window;
export function around(before: string, after: string, ...more: unknown[]): Window {
  return checked("around", { past: before, future: after }, more);
}

/** This row and the n − 1 before it, of its key. */
export function pastRows(n: number): Window;
export function pastRows(n: number, ...more: unknown[]): Window {
  return checked("pastRows", { pastRows: n }, more);
}

/** This row and the n − 1 after it, of its key. */
export function futureRows(n: number): Window;
export function futureRows(n: number, ...more: unknown[]): Window {
  return checked("futureRows", { futureRows: n }, more);
}

export { futureAbsoluteTime as inFuture, pastAbsoluteTime as inPast };
