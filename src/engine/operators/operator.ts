import type { Table } from "../columns/table.js";
import type { Span } from "../time/span.js";
import type { Schema } from "../types/schema.js";
import {
  type Declaration,
  type Parameters,
  parseArguments,
  type Parsed,
  type Arguments,
} from "../parameters/parameters.js";
import type { Need } from "../digests/digest.js";

/** An operator bound to its arguments and to the schemas of its inputs. */
export interface Operator {
  readonly schema: Schema;
  /** For each input, the columns that it takes to make the wanted ones. The others arrive as nulls. */
  reads(wanted: readonly number[]): (readonly number[])[];
  /** For each input, in time order, what it takes to make the rows of a span. By default, its rows in that span. */
  needs?(span: Span): (readonly Need[])[];
  /** The rows of the span, in time order. Each input holds all that `needs` asked for, in time order. */
  run(inputs: readonly Table[], span: Span): Table;
  /** A span that holds every row, given those of the inputs. By default, that of the first. */
  extent?(inputs: readonly Span[]): Span;
  /** How much later its rows lie than those of its inputs. */
  readonly shift?: bigint;
  /** About how many rows it makes up, spread evenly over its extent, so that the ranges can allow for them. */
  generated?(extent: Span): number;
  /** How many ranges of time the work is cut into, at least. */
  readonly ranges?: number;
  /** How many partitions the result has, at most. */
  readonly partitions?: number;
}

export interface OperatorDeclaration<Declared extends Parameters = Parameters> extends Declaration<Declared> {
  /** What the series that it takes are called. */
  readonly inputs: readonly string[];
}

export interface OperatorDefinition extends OperatorDeclaration {
  /** Checks the arguments at once; the result checks them against the inputs' schemas. */
  prepare(args: Arguments): (inputs: readonly Schema[]) => Operator[];
}

/** Where `bind` gives several operators, the first takes the inputs and each of the others the one before it. */
export function defineOperator<Declared extends Parameters>(
  declaration: OperatorDeclaration<Declared>,
  bind: (args: Parsed<Declared>, ...inputs: Schema[]) => Operator | Operator[],
): OperatorDefinition {
  return {
    ...declaration,
    prepare(args) {
      const parsed = parseArguments(declaration.parameters, args, declaration.name);
      return (inputs) => [bind(parsed, ...inputs)].flat();
    },
  };
}

/** Of the wanted columns, those that an operator which only appends passes on from its input. */
export function passedOn(wanted: readonly number[], input: Schema): number[] {
  return wanted.filter((index) => index < input.length);
}
