import { Handover } from "../boundary/handover.js";
import { columnOfResults, isListLike } from "../boundary/results.js";
import { toArrowSchema } from "../arrow/export.js";
import { type Column, fixedColumn, isNullAt, validityOf, viewOf } from "../columns/column.js";
import { scaledInteger } from "../columns/decimal.js";
import { encodePieces } from "../arrow/ipc.js";
import { toDoubles } from "../columns/numbers.js";
import { valueReader } from "../values/read-values.js";
import { type Table, takeRows } from "../columns/table.js";
import { selectionVector, takeColumn } from "../columns/take.js";
import { quote, SparkflintError } from "../errors.js";
import { userFunction, type UserFunction } from "../parameters/functions.js";
import * as p from "../parameters/parameters.js";
import { type DataType, familyOf, field, type Field, typeText } from "../types/data-type.js";
import type { Packed } from "../task-context.js";

/** A user's SQL function, as JSON. The bridge reads its name, types and usage. */
export interface Declaration {
  readonly name: string;
  readonly returns: DataType;
  readonly args: readonly DataType[] | undefined;
  readonly usage: string;
  readonly skipNulls: boolean;
  readonly unit: "row" | "batch";
  readonly code: Packed;
}

export interface CallRequest {
  /** `args` are positions among the columns. */
  readonly calls: readonly { readonly function: Declaration; readonly args: readonly number[] }[];
  readonly columns: readonly Field[];
}

const callable = p.optional(
  p.parameter("function", (value, role) => (typeof value === "function" ? value : p.refuse(value, role, "a function"))),
);

const types = p.anyListOf(p.dataType);

const DEFINITION = {
  returns: p.dataType,
  args: p.optional({
    ...types,
    parse: (value, role) =>
      Array.isArray(value) ? types.parse(value, role) : p.refuse(value, role, "a list of types"),
  }),
  skipNulls: p.withDefault(p.flag, false),
  description: p.withDefault(p.text, "A TypeScript function."),
  row: callable,
  batch: callable,
};

/** Checks a definition. `pack` gives its function, the member `row` or `batch`, in a form that travels. */
export function declareFunction(
  name: unknown,
  definition: unknown,
  pack: (unit: Declaration["unit"]) => Packed,
): Declaration {
  if (typeof name !== "string" || !/^[A-Za-z_]\w*$/.test(name))
    return p.refuse(name, "A SQL function's name", "letters, digits and underscores");
  const owner = `The function ${quote(name)}`;
  if (!p.isRecord(definition)) return p.refuse(definition, owner, 'an object such as { returns: "double", row: … }');
  const { returns, args, skipNulls, description, row, batch } = p.parseArguments(DEFINITION, definition, owner);
  if (!row === !batch) throw p.invalid(`${owner} needs either row or batch. Give one of the two.`);
  const unit = row ? "row" : "batch";
  const usage = `_FUNC_(${args?.map(typeText).join(", ") ?? "..."}) - ${description} Returns ${typeText(returns)}.`;
  return { name, returns, args, usage, skipNulls, unit, code: pack(unit) };
}

/** Gives, for a batch of arguments, an Arrow stream with a column for each call. */
export function prepareCalls({ calls, columns }: CallRequest): (batch: Table) => Uint8Array[] {
  const callers = calls.map((call) =>
    batchCaller(
      call.function,
      call.args.map((index) => columns[index]!.type),
    ),
  );
  const schema = toArrowSchema(calls.map((call, index) => field(String(index), call.function.returns)));
  return ({ length, columns: given }) => {
    const results = calls.map(({ args }, index) => callers[index]!({ length, columns: args.map((at) => given[at]!) }));
    return encodePieces({ length, columns: results }, schema);
  };
}

function batchCaller(declared: Declaration, given: readonly DataType[]): (args: Table) => Column {
  const owner = `The function ${quote(declared.name)}`;
  const call = userFunction.parse(declared.code, owner);
  // SQL's 1.5 is a decimal. As the text that a decimal is elsewhere, a + b would join digits.
  const types = given.map((type) => (!declared.args && familyOf(type) === "decimal" ? "double" : type));
  const run = declared.unit === "row" ? callForRows : callForBatch;

  return ({ length, columns }) => {
    const converted = columns.map((column, at) =>
      types[at] === given[at] ? column : asDoubles(column, given[at]!, owner),
    );
    const args = { length, columns: converted };
    if (!declared.skipNulls || !columns.some(validityOf)) return run(call, args, types, declared.returns, owner);
    const whole = selectionVector(
      new Uint8Array(length).map((_, row) => Number(!columns.some((column) => isNullAt(column, row)))),
    );
    const places = new Int32Array(length).fill(-1);
    whole.forEach((row, place) => (places[row] = place));
    return takeColumn(run(call, takeRows(args, whole), types, declared.returns, owner), places);
  };
}

function callForRows(call: UserFunction, args: Table, types: DataType[], returns: DataType, owner: string): Column {
  const readers = args.columns.map((column, index) => valueReader(column, types[index]!));
  const resultAt = (row: number): unknown => call(...readers.map((read) => read(row)));
  return columnOfResults(args.length, resultAt, returns, `${owner}'s result`);
}

function callForBatch(call: UserFunction, args: Table, types: DataType[], returns: DataType, owner: string): Column {
  const fields = types.map((type, at) => field(`argument ${at + 1}`, type));
  const handover = new Handover(args, fields, owner);
  const values = handover.withBatch((batch) =>
    types.length === 0 ? call(args.length) : call(...types.map((_, at) => batch.getChildAt(at))),
  );
  const column = isListLike(values) ? handover.takeBack(values, returns, `${owner}'s result`) : undefined;
  if (column?.length === args.length) return column;
  throw new SparkflintError(
    "FUNCTION_FAILED",
    `${owner} gave ${column ? `${column.length} values` : quote(values)} for a batch of ${args.length} rows. ` +
      "Return a list, a typed array or an Arrow vector with a value for each row.",
  );
}

const FINEST = 10n ** 38n;

function asDoubles(column: Column, type: DataType, owner: string): Column {
  const doubles = toDoubles(column, type);
  const [read, words] = [valueReader(column, type), viewOf(column, Int32Array, 16)];
  doubles.forEach((value, row) => {
    const high = words[4 * row + 1]!;
    // Under 2^49 it has fifteen digits at most, which a double keeps.
    const isShort = Math.abs(high) < 2 ** 17 && words[4 * row + 2] === high >> 31 && words[4 * row + 3] === high >> 31;
    if (isShort || isNullAt(column, row)) return;
    if (scaledInteger(String(value), FINEST) === scaledInteger(read(row) as string, FINEST)) return;
    throw new SparkflintError(
      "INVALID_VALUE",
      `${owner} got the decimal ${read(row) as string}, which a number would round. ` +
        `Declare its args: "double" to round, or "${typeText(type)}" to get text.`,
    );
  });
  return fixedColumn(doubles, validityOf(column));
}
