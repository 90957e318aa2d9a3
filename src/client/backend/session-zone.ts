import { type Declaration, isRecord } from "../../engine/parameters/parameters.js";
import type { Backend } from "./backend.js";

/** A call's options, with the session's zone where the call takes a `timeZone` and names none. */
export function withSessionZone<Options>(
  { timeZone }: Pick<Backend, "timeZone">,
  { parameters }: Pick<Declaration, "parameters">,
  options: Options,
): Options {
  if (timeZone === undefined || !Object.hasOwn(parameters, "timeZone")) return options;
  const given: unknown = options ?? {};
  // What is no object of options stays as it is, for the call to refuse.
  return isRecord(given) ? ({ ...given, timeZone: given.timeZone ?? timeZone } as Options) : options;
}
