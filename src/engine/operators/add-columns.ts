import { rowBlamer } from "../boundary/failed-row.js";
import { functionRowReader, type Row, skippingMissing } from "../boundary/rows.js";
import { columnOfValues, resultCopier } from "../boundary/results.js";
import type { Column } from "../columns/column.js";
import { type Table, tableOf } from "../columns/table.js";
import { quote, SparkflintError } from "../errors.js";
import { userFunction, type UserFunction } from "../parameters/functions.js";
import { keyColumns } from "../parameters/input-columns.js";
import { allColumns, defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { timesOf } from "../columns/times.js";
import { type DataType, field, type Field } from "../types/data-type.js";
import { columnIndex, type Schema, TIME } from "../types/schema.js";
import { isA } from "../types/kinds.js";
import { warn } from "../warnings.js";
import { groupByKey } from "../columns/groups.js";
import { readingAll, rowMapper } from "./row-functions.js";
import { byKey } from "./filters.js";

interface Computed {
  readonly type: DataType;
  readonly compute: UserFunction;
}

const computed: p.Parameter<Computed> = p.parameter("typedFunction", (value, role) => {
  if (!Array.isArray(value) || value.length !== 2)
    return p.refuse(value, role, 'a type and a function, as in ["double", (row) => row.ask - row.bid]');
  return { type: p.dataType.parse(value[0], role), compute: userFunction.parse(value[1], role) };
});

/** A column that Spark has computed from SQL text, and left at the end of the input under another name. */
const computedOrWaiting: p.Parameter<Computed | string> = p.parameter("typedFunction", (value, role) =>
  p.isRecord(value) && typeof value.waiting === "string" ? value.waiting : computed.parse(value, role),
);

/** An existing name is replaced in place, and a new one appended. */
function placed(
  name: string,
  input: Schema,
  added: readonly Field[],
): { schema: Schema; passThrough: (number | undefined)[]; place: (rows: Table, columns: readonly Column[]) => Table } {
  if (added.some((column) => column.name === TIME)) throw p.invalid(`${name} cannot replace "time". Use setTime.`);
  const schema = [...input];
  const places = added.map((column) => {
    const index = input.findIndex((old) => old.name === column.name);
    schema[index < 0 ? schema.length : index] = column;
    return index < 0 ? schema.length - 1 : index;
  });
  return {
    schema,
    passThrough: allColumns(input, places),
    place: (rows, columns) => tableOf(schema.map((_, index) => columns[places.indexOf(index)] ?? rows.columns[index]!)),
  };
}

export const addColumns = defineOperator(
  {
    name: "addColumns",
    description: "Adds columns, or replaces them, with a value computed from each row.",
    inputs: ["series"],
    parameters: {
      columns: p.required(
        p.byName(computedOrWaiting),
        "For each column, its type and a function of a row, or SQL text.",
      ),
      skipNulls: p.withDefault(p.flag, false, "Gives null where a function reads a column that is null or NaN."),
    },
  },
  ({ columns, skipNulls }, input) => {
    const entries = [...columns];
    const visible = input.filter(({ name }) => ![...columns.values()].includes(name));
    const waiting = (name: string): number => columnIndex(input, name, "addColumns");
    const added = entries.map(([name, source]) =>
      field(name, typeof source === "string" ? input[waiting(source)]!.type : source.type),
    );
    const { schema, passThrough, place } = placed("addColumns", visible, added);
    for (const [name, source] of entries)
      if (typeof source === "string") passThrough[columnIndex(schema, name, "addColumns")] = waiting(source);
    const columnOf = (rows: Table, name: string, source: Computed | string): Column => {
      if (typeof source === "string") return rows.columns[waiting(source)]!;
      const subject = `addColumns's ${quote(name)}`;
      const [compute, keep] = [skipNulls ? skippingMissing(source.compute) : source.compute, resultCopier(source.type)];
      const results = rowMapper(visible, subject, { operator: "addColumns" })(rows, (row) => keep(compute(row)));
      return columnOfValues(results, source.type, subject);
    };
    return {
      schema,
      passThrough,
      ...readingAll(input),
      streamFilters: [passThrough],
      run: ([rows]) =>
        place(
          rows!,
          entries.map(([name, source]) => columnOf(rows!, name, source)),
        ),
    };
  },
);

export const addColumnsForCycle = defineOperator(
  {
    name: "addColumnsForCycle",
    description: "Adds columns with values computed from all the rows of one time and key.",
    inputs: ["series"],
    parameters: {
      columns: p.required(p.byName(computed), "For each column, its type and a function of the rows."),
      key: p.keyNames,
    },
  },
  (args, input) => {
    const key = keyColumns(input, args.key, "addColumnsForCycle's key");
    const entries = [...args.columns];
    const blame = rowBlamer(input, { operator: "addColumnsForCycle", key: args.key });
    const { schema, passThrough, place } = placed(
      "addColumnsForCycle",
      input,
      entries.map(([name, { type }]) => field(name, type)),
    );
    return {
      schema,
      passThrough,
      ...readingAll(input),
      streamFilters: [byKey(key.filter(({ index }) => passThrough[index] !== undefined))],
      run([rows]) {
        const { groupOfRow, firstRows } = groupByKey(rows!, key, timesOf(rows!));
        const cycles = Array.from(firstRows, (): number[] => []);
        groupOfRow.forEach((group, row) => cycles[group]!.push(row));
        const columns = entries.map(([name, { type, compute }]) => {
          const subject = `addColumnsForCycle's ${quote(name)}`;
          const values = new Array<unknown>(rows!.length).fill(null);
          const keep = resultCopier(type);
          const read = functionRowReader(rows!, input, subject);
          for (const members of cycles) {
            try {
              valuesFor(members.map(read), compute, subject).forEach(
                (value, at) => (values[members[at]!] = keep(value)),
              );
            } catch (error) {
              throw blame(error, rows!, members[0]!, "the rows");
            }
          }
          return columnOfValues(values, type, subject);
        });
        return place(rows!, columns);
      },
    };
  },
);

/** As in Flint: a list is matched by position, with nulls where it is too short, and a Map by row. */
function valuesFor(cycle: readonly Row[], compute: UserFunction, subject: string): unknown[] {
  const result = compute([...cycle]);
  if (isA(result, "Map")) {
    if (result.size > 0 && !cycle.some((row) => result.has(row)))
      warn("SUSPECT_FUNCTION", `${subject} returned a Map that has none of its rows as a key, so they get nulls.`);
    return cycle.map((row) => result.get(row));
  }
  if (Array.isArray(result) || ArrayBuffer.isView(result)) {
    const list = result as unknown[];
    if (list.length > cycle.length)
      warn("SUSPECT_FUNCTION", `${subject} returned more values than it got rows. The rest are dropped.`);
    return cycle.map((_, at) => list[at]);
  }
  throw new SparkflintError(
    "FUNCTION_FAILED",
    `${subject} returned ${quote(result)}. Return a list with a value for each row, or a Map from rows to values.`,
  );
}
