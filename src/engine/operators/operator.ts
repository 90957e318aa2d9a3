import type { Key } from "../columns/keys.js";
import type { Table } from "../columns/table.js";
import type { Span } from "../time/span.js";
import type { Schema } from "../types/schema.js";
import { type Parameters, parseArguments, type Parsed } from "../parameters/parameters.js";
import type { Arguments } from "../plan/plan.js";

/**
 * A few rows for each key that stand in for all the rows of a span: the last of them, say, or a summarizer's state.
 * They have the input's columns, may add more, and keep their times within the span that they stand for.
 */
export interface Digest {
  readonly key: Key;
  /** The only columns that `reduce` looks at or keeps. Without it, any that the query uses. */
  readonly reads?: readonly number[];
  reduce(rows: Table): Table;
  /**
   * One digest from the digests of adjacent spans, which arrive as one table in time order. That has one more column
   * than `reduce` gave, the exchange's own, which each row of the result must keep from the row whose time it has.
   */
  merge(digests: Table): Table;
}

/** A span of an input that an operator needs: every row of it, or only its digest. */
export interface Need {
  readonly span: Span;
  readonly digest?: Digest;
}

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

export interface OperatorDefinition {
  readonly name: string;
  readonly parameters: Parameters;
  /** How many series it takes. */
  readonly inputs: number;
  /** Checks the arguments at once; the result checks them against the inputs' schemas. */
  prepare(args: Arguments): (inputs: readonly Schema[]) => Operator[];
}

/** Where `bind` gives several operators, the first takes the inputs and each of the others the one before it. */
export function defineOperator<Declared extends Parameters>(
  name: string,
  parameters: Declared,
  bind: (args: Parsed<Declared>, ...inputs: Schema[]) => Operator | Operator[],
): OperatorDefinition {
  return {
    name,
    parameters,
    inputs: bind.length - 1,
    prepare(args) {
      const parsed = parseArguments(parameters, args, name);
      return (inputs) => [bind(parsed, ...inputs)].flat();
    },
  };
}

/** Of the wanted columns, those that an operator which only appends passes on from its input. */
export function passedOn(wanted: readonly number[], input: Schema): number[] {
  return wanted.filter((index) => index < input.length);
}
