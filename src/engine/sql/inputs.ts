// What a call in SQL takes from each of its tables, where it has several or one without time.
import type { OperatorDeclaration } from "../operators/operator.js";
import type { Arguments } from "../parameters/parameters.js";

/** How many tables the call must have. */
export function tableCount({ inputs, takesMoreInputs }: OperatorDeclaration, given: number): number {
  return takesMoreInputs ? Math.max(inputs.length, given) : inputs.length;
}

export function isBroadcast({ inputs, broadcastInput }: OperatorDeclaration, input: number): boolean {
  return broadcastInput !== undefined && inputs[input] === broadcastInput;
}

/** The table that a parameter is about. Its name may tell, as `rightEnd` does. */
export function inputOf({ inputs, columnsFrom }: OperatorDeclaration, parameter: string): number {
  const named = inputs.find((input) => parameter.startsWith(input)) ?? columnsFrom;
  return named === undefined ? 0 : inputs.indexOf(named);
}

/** The internal arguments by which an operator reads a column of times as that table's source reads `time`. */
export function timeReadings(operator: OperatorDeclaration, sources: readonly Arguments[]): Arguments {
  const readings = Object.entries(operator.parameters).flatMap(([name, { internal, fields }]) => {
    if (!internal || !fields?.timeZone) return [];
    const options = sources[inputOf(operator, name)]!;
    return [[name, Object.fromEntries(Object.keys(fields).map((part) => [part, options[part]]))] as const];
  });
  return Object.fromEntries(readings);
}
