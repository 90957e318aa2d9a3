import fc from "fast-check";
import { expect, test } from "vitest";
import { fixedColumn, isNullAt } from "../src/engine/columns/column.js";
import { scatterRows, tableOf, takeRows } from "../src/engine/columns/table.js";
import { holds } from "./support/seeded.js";

/** Each width has a loop of its own. */
const columns = fc
  .tuple(fc.constantFrom(1, 2, 4, 8, 12, 16), fc.integer({ min: 1, max: 20 }))
  .chain(([width, length]) => {
    const value = fc.array(fc.nat(255), { minLength: width, maxLength: width });
    return fc.record({ width: fc.constant(width), values: fc.array(value, { minLength: length, maxLength: length }) });
  });

const tableFor = ({ width, values }) => tableOf([fixedColumn(Uint8Array.from(values.flat()), undefined, width)]);
const valuesIn = ({ length, columns: [column] }) =>
  Array.from({ length }, (_, row) =>
    isNullAt(column, row) ? null : [...column.bytes.subarray(row * column.width, (row + 1) * column.width)],
  );

test("take gives the chosen values of any width, and a null for -1", async () => {
  const property = fc.property(columns, fc.array(fc.integer({ min: -1, max: 99 })), (column, choices) => {
    const rows = choices.map((choice) => (choice < 0 ? -1 : choice % column.values.length));
    const expected = rows.map((row) => column.values[row] ?? null);
    expect(valuesIn(takeRows(tableFor(column), Int32Array.from(rows)))).toEqual(expected);
  });
  await holds(property, 200);
});

test("scatter puts each value of any width at its position", async () => {
  const property = fc.property(columns, fc.nat(99), (column, turn) => {
    const positions = column.values.map((_, row, { length }) => (length - row + turn) % length);
    const scattered = valuesIn(scatterRows(tableFor(column), Int32Array.from(positions)));
    expect(positions.map((position) => scattered[position])).toEqual(column.values);
  });
  await holds(property, 200);
});
