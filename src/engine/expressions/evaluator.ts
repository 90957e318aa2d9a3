// What the operators use: an expression as a column, and a condition as a choice of rows.
import { type Column, validityOf } from "../columns/column.js";
import { allRows, selectionVector } from "../columns/take.js";
import type { Table } from "../columns/table.js";
import { quote, SparkflintError } from "../errors.js";
import { ALL_TIME, intersect, type Span } from "../time/span.js";
import { typeText } from "../types/data-type.js";
import type { Schema } from "../types/schema.js";
import { Binder, needsSpark } from "./bind.js";
import { both, columnOf, type Flags, rowsThatAre } from "./kernels/vector.js";
import { type Expression, partOf, quotedName } from "./syntax/expression.js";
import { SOME_INTERVAL } from "./syntax/literals.js";
import { nodesOf, type Syntax } from "./syntax/parser.js";
import type { Term } from "./term.js";
import { withTimesFor } from "./time-parameters.js";

interface Bound {
  /** The columns that it reads. */
  readonly columns: readonly number[];
  /** Whether some values make it an error. */
  readonly canFail: boolean;
  /** Whether Spark's own result could differ, as in the last digit of a sine. */
  readonly mayDiffer: boolean;
}

export interface BoundValue extends Bound {
  readonly type: string;
  compute(rows: Table): Column;
}

export interface BoundCondition extends Bound {
  /** It holds the time of every row that passes. */
  readonly span: Span;
  /** Those of its parts between ANDs that cannot fail, and so may be tested on any rows. */
  readonly safeParts: readonly SafePart[];
  /** The numbers of the rows for which it is true. */
  select(rows: Table): Int32Array;
}

export interface SafePart {
  readonly columns: readonly number[];
  /** The part as a condition of its own, with these names for its columns. */
  renamed(nameOf: (column: number) => string): Expression;
}

function traitsOf(terms: readonly Term[]): Bound {
  return {
    columns: [...new Set(terms.flatMap(({ columns }) => columns))],
    canFail: terms.some(({ canFail }) => canFail),
    mayDiffer: terms.some(({ mayDiffer }) => mayDiffer),
  };
}

/** `role` names the expression in errors. What the evaluator lacks is a `NEEDS_SPARK` error. */
export function bindValue(expression: Expression, series: Schema, role: string): BoundValue {
  const term = new Binder(withTimesFor(series, expression), series, role).bind();
  const { type } = term;
  if (type === SOME_INTERVAL) throw needsSpark(`An interval of fewer fields than DAY TO SECOND, as ${role} gives,`);
  return {
    ...traitsOf([term]),
    type,
    compute: (rows) => columnOf(term.evaluate({ ...rows, active: undefined }), type),
  };
}

export function bindCondition(given: Expression, series: Schema, role: string): BoundCondition {
  const expression = withTimesFor(series, given);
  const binder = new Binder(expression, series, role);
  const parts = conjunctsOf(binder.syntax).map((syntax) => ({ syntax, term: binder.bind(syntax) }));
  const terms = parts.map(({ term }) => term);
  for (const { syntax, term } of parts) {
    if (term.type === "boolean" || term.type === "void") continue;
    throw new SparkflintError(
      "TYPE_MISMATCH",
      `${quote(expression.text.slice(syntax.start, syntax.end))} in ${role} has the type ${typeText(term.type)}. Compare it with something.`,
    );
  }
  const safeParts = parts
    .filter(({ term }) => !term.canFail && term.columns.length > 0)
    .map(({ syntax }): SafePart => {
      const names = [...nodesOf(syntax)].filter((node) => node.kind === "column");
      const columns = names.map(({ name }) => binder.columnNamed(name));
      const renamed: SafePart["renamed"] = (nameOf) =>
        partOf(
          expression,
          syntax,
          names.map(({ start, end }, at) => ({ start, end, text: quotedName(nameOf(columns[at]!)) })),
        );
      return { columns, renamed };
    });
  const span = terms.reduce((kept, term) => intersect(kept, term.span ?? ALL_TIME), ALL_TIME);
  return { ...traitsOf(terms), span, safeParts, select: (rows) => passing(terms, rows) };
}

function conjunctsOf(root: Syntax): Syntax[] {
  const parts: Syntax[] = [];
  const waiting = [root];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    if (next.kind === "call" && next.name === "AND") waiting.push(...next.args.toReversed());
    else parts.push(next);
  }
  return parts;
}

/**
 * Spark may test the parts of a filter in another order, and first tests for the nulls that would drop a row anyway. So
 * that nothing fails here that would pass there, all that cannot fail comes first.
 */
function passing(terms: readonly Term[], rows: Table): Int32Array {
  let active: Flags;
  const test = (term: Term): void => {
    active = both(active, rowsThatAre(true, term.evaluate({ ...rows, active })));
  };
  const risky = terms.filter(({ canFail }) => canFail);
  terms.filter(({ canFail }) => !canFail).forEach(test);
  for (const column of risky.flatMap(({ strictColumns }) => strictColumns ?? []))
    active = both(active, validityOf(rows.columns[column]!));
  risky.forEach(test);
  return active ? selectionVector(active) : allRows(rows.length);
}
