// A term is a part of an expression that has its type, and can be evaluated for a batch of rows.
import type { Column } from "../columns/column.js";
import type { Span } from "../time/span.js";
import type { Wording } from "../wording.js";
import { both, type Flags, nulls, repeated, scalarAt, type Values, type Vector } from "./kernels/vector.js";
import type { Scalar } from "./syntax/literals.js";

export interface Batch {
  readonly length: number;
  readonly columns: readonly Column[];
  /**
   * The rows that Spark would evaluate the term for: not those that an earlier branch of a CASE has taken, say. Kernels
   * compute every row, but only these may fail.
   */
  readonly active: Flags;
}

export interface Term extends Traits {
  readonly type: string;
  evaluate(batch: Batch): Vector;
  /** The columns that it reads. */
  readonly columns: readonly number[];
  /** Set where it has one value for all rows. */
  readonly constant?: { readonly value: Scalar | null };
  /** It is a literal or a parameter itself, and not merely constant. Spark gives those a narrower decimal type. */
  readonly isLiteral?: boolean;
  /** Set for a column of text such as `9.5%`, which its reader could give as numbers: how to ask for that. */
  readonly asNumbers?: Wording;
}

export interface Traits {
  /** Whether some values make it an error. */
  readonly canFail?: boolean;
  /** Whether Spark's result can differ in the last digit, or depend on its Java. On Spark, it is then Spark's to evaluate. */
  readonly mayDiffer?: boolean;
  /** It is a call of `upper` or `lower`. */
  readonly convertsCase?: boolean;
  /** The columns in which a null makes it null. */
  readonly strictColumns?: readonly number[];
  /** Set where it is the series' time, floored to a number of steps of so many nanoseconds. */
  readonly timeStep?: bigint | undefined;
  /** Of a condition: a span that holds the time of every row for which it is true. */
  readonly span?: Span | undefined;
}

/** The evaluator lacks something. The message follows the part that it lacks, as in `for double and boolean`. */
export class Unsupported extends Error {}

/** It has the operator, but not for these types. */
export class UnsupportedTypes extends Unsupported {}

export type ErrorClass =
  | "DIVIDE_BY_ZERO"
  | "ARITHMETIC_OVERFLOW"
  | "BINARY_ARITHMETIC_OVERFLOW"
  | "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION"
  | "CAST_OVERFLOW"
  | "CAST_INVALID_INPUT";

/** A row for which Spark would raise an error of this class. */
export class RowFailure extends Error {
  constructor(
    readonly errorClass: ErrorClass,
    readonly row: number,
    readonly problem: string,
    readonly cure: Wording,
  ) {
    super(problem);
  }
}

/** What a kernel knows of its rows, and how it makes one null or fails it. */
export class Outcome {
  private ownsValidity = false;

  constructor(
    private readonly batch: Batch,
    public valid: Flags,
  ) {}

  get length(): number {
    return this.batch.length;
  }

  /** Whether the row's result is used, and no operand is null there. */
  counts(row: number): boolean {
    return this.valid?.[row] !== 0 && this.batch.active?.[row] !== 0;
  }

  setNull(row: number): void {
    if (!this.ownsValidity) this.valid = this.valid?.slice() ?? new Uint8Array(this.length).fill(1);
    this.ownsValidity = true;
    this.valid![row] = 0;
  }

  fail(row: number, errorClass: ErrorClass, problem: string, cure: Wording): void {
    if (this.counts(row)) throw new RowFailure(errorClass, row, problem, cure);
  }
}

export function constant(type: string, value: Scalar | null): Term {
  return {
    type,
    columns: [],
    constant: { value },
    evaluate: ({ length }) =>
      value === null ? nulls(type, length) : { values: repeated(value, length), valid: undefined },
  };
}

export function isNull(term: Term): boolean {
  return term.constant?.value === null;
}

/** Evaluates a term that matters only in the flagged rows. The flags are made only where it can fail. */
export function evaluateWhere(term: Term, batch: Batch, flags: () => Flags): Vector {
  return term.evaluate(term.canFail ? { ...batch, active: both(batch.active, flags()) } : batch);
}

/** A term that is made of others. If those are all constant, so is it, unless it fails. */
export function compound(
  type: string,
  operands: readonly Term[],
  evaluate: Term["evaluate"],
  traits: Traits = {},
): Term {
  const mayDiffer = traits.mayDiffer === true || operands.some((operand) => operand.mayDiffer);
  if (operands.every((operand) => operand.constant)) {
    try {
      const { values, valid } = evaluate({ length: 1, columns: [], active: undefined });
      return { ...constant(type, valid?.[0] === 0 ? null : scalarAt(values, type, 0)), mayDiffer };
    } catch (error) {
      // It may lie in a branch that no row takes.
      if (!(error instanceof RowFailure)) throw error;
    }
  }
  return {
    ...traits,
    type,
    evaluate,
    columns: [...new Set(operands.flatMap(({ columns }) => columns))],
    canFail: traits.canFail === true || operands.some(({ canFail }) => canFail),
    mayDiffer,
  };
}

/** A term that is null where any operand is. As in Spark, the operands after a null one then raise no error. */
export function strict<const Operands extends readonly Values[]>(
  type: string,
  operands: readonly Term[],
  kernel: (values: Operands, outcome: Outcome) => Values,
  traits: Traits = {},
): Term {
  if (operands.some(isNull)) return { ...constant(type, null), mayDiffer: operands.some(({ mayDiffer }) => mayDiffer) };
  const evaluate = (batch: Batch): Vector => {
    let valid: Flags;
    const values = operands.map((operand) => {
      const vector = evaluateWhere(operand, batch, () => valid);
      valid = both(valid, vector.valid);
      return vector.values;
    });
    const outcome = new Outcome(batch, valid);
    return { values: kernel(values as readonly Values[] as Operands, outcome), valid: outcome.valid };
  };
  const strictColumns = [...new Set(operands.flatMap((operand) => operand.strictColumns ?? []))];
  return compound(type, operands, evaluate, { strictColumns, ...traits });
}

/** The same values under another type. */
export function retyped(term: Term, type: string): Term {
  return { ...term, type, isLiteral: false };
}
