import type { Column } from "../columns/column.js";
import type { Table } from "../columns/table.js";
import {
  type Declaration,
  type Parameters,
  parseArguments,
  type Parsed,
  type Arguments,
} from "../parameters/parameters.js";
import type { Field } from "../types/data-type.js";
import type { Schema } from "../types/schema.js";
import type { Bounds } from "../windows/bounds.js";

/** A summarizer as plain data. */
export type SummarizerSpec = {
  readonly name: string;
  readonly args: Arguments;
  readonly prefix?: string;
  readonly where?: readonly unknown[];
  readonly minCount?: number;
  readonly as?: string;
  /** A warning about a dropped argument. It travels here because only an action can report warnings. */
  readonly ignored?: string | undefined;
};

/** A slot for a state that is merged into another at once. Nothing may stay in it. */
export const SCRATCH_SLOT = 0;
export const FIRST_FREE_SLOT = 1;

/**
 * Numbered states of one summarizer over one table. Every context (windows, groups, running) is written against
 * this alone. The law: however rows are cut into runs, merging the runs' states in order gives the same result.
 */
export interface States {
  /** Makes room for slots [0, count), keeping what they hold. New slots are empty. */
  reserve(count: number): void;
  clear(slot: number): void;
  /** Adds a row that follows all that the slot holds. */
  add(slot: number, row: number): void;
  /** `later` covers rows that follow those of `earlier`. `target` may be either of them. */
  merge(target: number, earlier: number, later: number): void;
  /** Writes a slot's result to one row of the output. Rows never written are null. */
  emit(slot: number, output: number): void;
  results(): Column[];
  /** The given slots as a column, to travel to another task. */
  save(slots: Int32Array): Column;
  load(slot: number, saved: Column, row: number): void;
  /** Given by states that only count, from which a row can leave without a trace. A window then slides by that. */
  readonly removal?: Removal | undefined;
  /** Without one, the states cannot be stored. */
  codec?(): StateCodec | undefined;
}

/** The inverses of `add` and `merge`. */
export interface Removal {
  remove(slot: number, row: number): void;
  subtract(slot: number, other: number): void;
}

/** Converts between the column that `save` gives and the stored format, which has plain data for each state. */
export interface StateCodec {
  toStored(saved: Column): unknown[];
  fromStored(states: readonly unknown[]): Column;
}

export type RowTest = (row: number) => boolean;

interface AnyPart {
  readonly reads: readonly number[];
  /** Which rows count towards `minCount`. By default, those in which every column of `reads` is known. */
  readonly counts?: (rows: Table) => RowTest;
}

/** One statistic that can be merged, and so slid, carried and reduced. */
export interface MergingPart extends AnyPart {
  open(rows: Table, outputs: number): States;
}

/** One statistic that needs every row: a quantile, or a function of the rows themselves. */
export interface EveryRowPart extends AnyPart {
  /** One result for each run of rows. */
  over(rows: Table, bounds: Bounds): Column[];
}

export type Part = MergingPart | EveryRowPart;

/** The engine's form of a summarizer, bound to the schema of its input. */
export interface Aggregate {
  readonly fields: readonly Field[];
  readonly parts: readonly Part[];
  /** The columns of `fields` from each part's results. By default they are those, side by side. */
  readonly finish?: (results: readonly Column[][]) => Column[];
  /** What a stored state calls each summarizer in it. */
  readonly identities?: () => string[];
}

export function finishResults({ finish }: Aggregate, results: readonly Column[][]): Column[] {
  return finish ? finish(results) : results.flat();
}

/** The members' columns side by side. */
export function composed(members: readonly Aggregate[]): Aggregate {
  return {
    fields: members.flatMap(({ fields }) => fields),
    parts: members.flatMap(({ parts }) => parts),
    identities: () => members.flatMap(({ identities }) => identities?.() ?? []),
    finish(results) {
      const unclaimed = [...results];
      return members.flatMap((member) => finishResults(member, unclaimed.splice(0, member.parts.length)));
    },
  };
}

export function columnsRead({ parts }: Aggregate): number[] {
  return parts.flatMap(({ reads }) => reads);
}

export interface AggregateDefinition extends Declaration {
  /** Checks the arguments at once; the result checks them against the input's schema. */
  prepare(args: Arguments): (input: Schema) => Aggregate;
}

export function defineAggregate<Declared extends Parameters>(
  declaration: Declaration<Declared>,
  bind: (args: Parsed<Declared>, input: Schema) => Aggregate,
): AggregateDefinition {
  return {
    ...declaration,
    prepare(args) {
      // Summarizers are written alike in every interface, so the names of their parameters are plain text.
      const parsed = parseArguments(declaration.parameters, args, declaration.name, String);
      return (input) => bind(parsed, input);
    },
  };
}
