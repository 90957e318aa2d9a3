import { whileBinding } from "../boundary/failed-row.js";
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
import type { FilterColumns } from "./filters.js";
import type { Folding, Need } from "../digests/digest.js";
import type { Wording } from "../wording.js";

/** An operator bound to its arguments and to the schemas of its inputs. */
export type Operator = Projection | Computation;

/** An operator that computes nothing, and so never runs. */
export interface Projection extends Partitioning, Wiring {
  readonly schema: Schema;
  /** For each column, the column of the input that it is. */
  readonly passThrough: readonly number[];
}

export interface Computation extends Partitioning, Wiring {
  readonly schema: Schema;
  /**
   * Given by an operator that keeps every row of its first input, with its time: for each column that it leaves as it
   * is, that column of the input. It is then asked only for its other columns, and is skipped where none is wanted.
   */
  readonly passThrough?: readonly (number | undefined)[];
  /** For each input, the columns besides the time that it takes to make the wanted ones. The others arrive as nulls. */
  reads(wanted: readonly number[]): (readonly number[])[];
  /** For each input, in time order, what it takes to make the rows of a span. By default, its rows in that span. */
  needs?(span: Span): (readonly Need[])[];
  /** The rows of the span, in time order. Each input holds all that `needs` asked for, in time order. */
  run(inputs: readonly Table[], span: Span): Table;
  /**
   * For each input, and each column of the result: the input's column by which a filter on that column may drop its
   * rows beforehand, since no row that passes the filter would change. Without an entry, a filter does not pass.
   */
  readonly filters?: readonly FilterColumns[];
  /** The same for dividing a stream into buckets, where that allows more. By default `filters`. */
  readonly streamFilters?: readonly FilterColumns[];
  /** Set where a stream may fold all the rows that wait for a span to become final, as those of an open bucket do. */
  readonly folding?: Folding | undefined;
  /**
   * Set where a row can depend on more than `needs` says, as a user's function may keep variables from row to row.
   * A filter on time passes every other operator.
   */
  readonly isOpaque?: boolean;
  /** Set where `needs` leaves out times that no span asks for, so that the sources read less even for the whole result. */
  readonly isTimeFilter?: boolean;
  /** Set by an opaque operator whose rows have any times, in any order. It is the last of its plan. */
  readonly givesAnyTimes?: boolean;
  /** A span that holds every row, given those of the inputs. By default, that of the first. */
  extent?(inputs: readonly Span[]): Span;
  /** How much later its rows lie than those of its inputs. */
  readonly shift?: bigint;
  /** About how many rows it makes up, spread evenly over its extent, so that the ranges can allow for them. */
  generated?(extent: Span): number;
  /** Set by an operator that is slow: about how many times as long it takes for a byte. It gets smaller ranges. */
  readonly cost?: number;
  /** Set by an operator that keeps only the rows at one end of its input. */
  readonly rowLimit?: RowLimit;
}

/** Where it ends a plan, only the ranges at that end that hold this many rows are computed. */
export interface RowLimit {
  readonly count: number;
  readonly fromEnd: boolean;
}

interface Wiring {
  /** Under this number `explain({ analyze: true })` measures the call that the operator is part of. */
  readonly measuredAs?: number;
  /**
   * Its inputs, as positions among the call's inputs and then the call's earlier operators. A series that is listed
   * twice can be read in two ways, such as rows and a digest, which then arrive apart.
   */
  readonly inputs?: readonly number[];
}

interface Partitioning {
  /** How many ranges of time the work is cut into, at least. */
  readonly ranges?: number;
  /** How many partitions the result has, at most. */
  readonly partitions?: number;
}

export interface OperatorDeclaration<Declared extends Parameters = Parameters> extends Declaration<Declared> {
  /** What the series that it takes are called. */
  readonly inputs: readonly string[];
  /** The input whose columns its parameters name; by default the first. */
  readonly columnsFrom?: string;
  /** Whether its inputs must have the same columns, and not only the same key. */
  readonly inputsShareColumns?: boolean;
  /** Whether any number of further series may follow the declared ones. */
  readonly takesMoreInputs?: boolean;
  /** The input that is a table without time. Its source is a broadcast one. */
  readonly broadcastInput?: string;
  /** Without one, it runs on a stream with any arguments. */
  readonly streamLimit?: StreamLimit;
}

/** Why an operator cannot run on a stream, for its error and the reference. */
export interface StreamLimit {
  /** The case in which it cannot, such as "with a negative n"; by default always. `needs` tells if a call is such a one. */
  readonly when?: Wording;
  readonly reason: Wording;
  readonly cure: Wording;
  /** For an internal operator: the method that the user called. */
  readonly calledAs?: string;
}

export interface OperatorDefinition extends OperatorDeclaration {
  /** Checks the arguments at once; the result checks them against the inputs' schemas. */
  prepare(args: Arguments): (inputs: readonly Schema[]) => Operator[];
}

/** Where `bind` gives several operators, by default the first takes the inputs and each other the one before it. */
export function defineOperator<Declared extends Parameters>(
  declaration: OperatorDeclaration<Declared>,
  bind: (args: Parsed<Declared>, ...inputs: Schema[]) => Operator | Operator[],
): OperatorDefinition {
  return {
    ...declaration,
    prepare(args) {
      const parsed = parseArguments(declaration.parameters, args, declaration.name);
      const call = { operator: declaration.name, key: (parsed.key ?? []) as readonly string[] };
      return (inputs) => [whileBinding(call, () => bind(parsed, ...inputs))].flat();
    },
  };
}

/** The `passThrough` of an operator that keeps the input's columns in their places, but for those that it replaces. */
export function allColumns(input: Schema, replaced: readonly number[] = []): (number | undefined)[] {
  return input.map((_, index) => (replaced.includes(index) ? undefined : index));
}
