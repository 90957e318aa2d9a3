import { window as checkWindow, type WindowSpec } from "../../engine/windows/window.js";

export type Window = WindowSpec;

function checked(spec: Window): Window {
  // A missing duration would otherwise count as none.
  checkWindow.parse(Object.fromEntries(Object.entries(spec).map(([part, value]) => [part, value ?? ""])), "The window");
  return Object.freeze(spec);
}

/** For a row at t, the rows in [t − duration, t]. */
export function pastAbsoluteTime(duration: string): Window {
  return checked({ past: duration });
}

/** For a row at t, the rows in [t, t + duration]. */
export function futureAbsoluteTime(duration: string): Window {
  return checked({ future: duration });
}

/** For a row at t, the rows in [t − before, t + after]. */
export function around(before: string, after: string): Window {
  return checked({ past: before, future: after });
}

/** This row and the n − 1 before it, of its key. */
export function pastRows(n: number): Window {
  return checked({ pastRows: n });
}

/** This row and the n − 1 after it, of its key. */
export function futureRows(n: number): Window {
  return checked({ futureRows: n });
}

export { futureAbsoluteTime as inFuture, pastAbsoluteTime as inPast };
