// A column such as `$101.25` is text, and stays so where it is only passed on. An operator that needs numbers gets them.
import { cast } from "../operators/cast.js";
import type { Operator } from "../operators/operator.js";
import { NumbersAsText } from "../values/numbers-as-text.js";
import { type BoundSeries, View } from "./graph.js";

type Inputs = readonly BoundSeries[];

/** The series that `bindCall` makes of the inputs, after those that convert the columns which it asks for. */
export function withNumbersFromText(
  inputs: Inputs,
  bindCall: (inputs: Inputs) => BoundSeries[],
  applyOperator: (operator: Operator, inputs: Inputs) => BoundSeries,
): BoundSeries[] {
  try {
    return bindCall(inputs);
  } catch (error) {
    if (!(error instanceof NumbersAsText)) throw error;
    const { column } = error;
    // A summary of two series is of the right one's columns.
    const port = inputs.findLastIndex(({ view }) => view.schema.includes(column));
    if (port < 0) throw error;
    const text = inputs[port]!;
    const [toNumbers] = cast.prepare({ types: { [column.name]: "double" } })([text.view.schema]);
    const numbers = applyOperator(toNumbers!, [text]);
    const bound = withNumbersFromText(inputs.with(port, numbers), bindCall, applyOperator);

    const result = bound.at(-1)!;
    const { schema, origins } = result.view;
    const isPassedOn = (at: number): boolean => origins[at]!.node === numbers.node;
    const textOrigin = text.view.origins[text.view.schema.indexOf(column)]!;
    const view = new View(
      schema.map((field, at) => (isPassedOn(at) ? { ...column, name: field.name } : field)),
      origins.map((origin, at) => (isPassedOn(at) ? textOrigin : origin)),
    );
    return [numbers, ...bound.with(-1, { ...result, view })];
  }
}
