import type { Warning, WarningCode } from "../../engine/warnings.js";

export type WarningHandler = (warning: Warning) => void;

const COUNTED: Partial<Record<WarningCode, string>> = { ROWS_DROPPED: "row", VALUES_NULLED: "value" };

/** Where neither the action nor the session has an `onWarning`. */
export function emitNodeWarning({ code, message }: Warning): void {
  process.emitWarning(message, { type: "SparkflintWarning", code });
}

/** A warning as the user hears it: the label of a count becomes a sentence. */
export function spelledOut(warning: Warning): Warning {
  if (warning.count === undefined) return warning;
  const counted = COUNTED[warning.code];
  const total = `: ${warning.count}${counted ? ` ${counted}${warning.count === 1 ? "" : "s"}` : ""}.`;
  return { ...warning, message: warning.message + total, ...(warning.parts && { parts: [...warning.parts, total] }) };
}

/** For an action that runs several queries, each of which may give the same warning. */
export function onceEach(handler: WarningHandler): WarningHandler {
  const told = new Set<string>();
  return (warning) => {
    if (told.has(warning.message)) return;
    told.add(warning.message);
    handler(warning);
  };
}
