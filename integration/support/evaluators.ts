// One expression over the awkward rows, by our evaluator and by Spark's.
import { sliceTable } from "../../src/engine/columns/table.js";
import { bindValue } from "../../src/engine/expressions/evaluator.js";
import { typeText } from "../../src/engine/types/data-type.js";
import { parseFields } from "../../src/engine/types/ddl.js";
import { withNanosecondTime } from "../../src/engine/types/schema.js";
import { buildColumns } from "../../src/engine/values/build-column.js";
import { valueReader } from "../../src/engine/values/read-values.js";
import { ROWS, SCHEMA } from "../../test/support/expressions.js";

/** Compiling hundreds of expressions would take most of the time, and a shared part must fail within its own `try_add`. */
export const INTERPRETING = {
  "spark.sql.codegen.wholeStage": false,
  "spark.sql.codegen.factoryMode": "NO_CODEGEN",
  "spark.sql.subexpressionElimination.enabled": false,
};

const FAILS = Symbol("an error");
const fields = parseFields(SCHEMA);
const table = { length: ROWS.length, columns: buildColumns(ROWS, withNanosecondTime(fields), String) };

/** Each row's value, or `FAILS`. Nothing, for an expression that the evaluator refuses. */
export function evaluated(text) {
  let value;
  try {
    value = bindValue({ text, values: [] }, fields, "the test");
  } catch (error) {
    if (error.code === "NEEDS_SPARK") return [];
    throw error;
  }
  // By halves, so that rows are computed together where none of them fails.
  const between = (start, end) => {
    try {
      const read = valueReader(value.compute(sliceTable(table, start, end)), value.type);
      return Array.from({ length: end - start }, (_, row) => read(row));
    } catch (error) {
      if (error.code !== "SPARK_ERROR" || !value.canFail) throw error;
      const middle = (start + end) >> 1;
      return middle === start ? [FAILS] : [...between(start, middle), ...between(middle, end)];
    }
  };
  return [{ text, type: typeText(value.type), mayDiffer: value.mayDiffer, values: between(0, ROWS.length) }];
}

/** `try_add` of a date catches whatever its arguments raise. */
export async function onSpark(session, texts) {
  const columns = texts.map((text, at) => {
    const fails = `try_add(DATE '2000-01-01', if(id >= 0, hash(${text}) % 2, 0)) IS NULL`;
    return `${fails} AS fails${at}, if(${fails}, NULL, ${text}) AS value${at}`;
  });
  const query = session.sql(`SELECT id, ${columns} FROM (SELECT /*+ REPARTITION(1) */ * FROM awkward)`);
  const { schema, rows } = await collected(query);
  return texts.map((_, at) => ({
    type: typeText(schema[2 + 2 * at].type),
    values: rows.toSorted((a, b) => a.id - b.id).map((row) => (row[`fails${at}`] ? FAILS : row[`value${at}`])),
  }));
}

async function collected({ backend, table: node }) {
  const result = { schema: [], rows: [] };
  for await (const { schema, rows } of backend.read(node, undefined)) {
    const readers = schema.map(({ type }, at) => valueReader(rows.columns[at], type));
    result.schema = schema;
    for (let row = 0; row < rows.length; row++)
      result.rows.push(Object.fromEntries(schema.map(({ name }, at) => [name, readers[at](row)])));
  }
  return result;
}

export function differences(ours, theirs) {
  if (ours.type !== theirs.type) return [`${ours.text} is ${ours.type}, and on Spark ${theirs.type}`];
  if (/(upper|lower)\((upper|lower)\(/.test(ours.text) && ours.mayDiffer) return [];
  const isClose = (a, b) => ours.mayDiffer && typeof a === "number" && Math.abs(a - b) <= 1e-6 * Math.abs(b);
  const row = ours.values.findIndex(
    (value, at) => !Object.is(value, theirs.values[at]) && !isClose(value, theirs.values[at]),
  );
  const shown = ({ values }) => (Object.is(values[row], -0) ? "-0" : String(values[row]));
  return row < 0 ? [] : [`${ours.text} is ${shown(ours)} in row ${row}, and on Spark ${shown(theirs)}`];
}
