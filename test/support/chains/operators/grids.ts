import fc from "fast-check";
import { keyChoice, keyFor, nanoseconds, optionalTicks, pick, pickSeveral, place } from "../choices.js";
import { call, durationText } from "../code.js";
import { boundariesFrom, gridChoice, slowGrid } from "../local-time.js";
import {
  type Column,
  columnsBut,
  columnsNamed,
  groupsBy,
  inTimeOrder,
  isMissing,
  isNumeric,
  names,
  project,
  type Row,
  rowsOfKey,
} from "../slow-series.js";
import { filling } from "./moving.js";
import { slowOperator } from "./operator.js";

const MOST_ROWS = 400;

const asDouble = ({ name }: Pick<Column, "name">): Column => ({ name, type: "double", rounded: true });
const knownIn = (rows: readonly Row[], name: string): Row[] => rows.filter((row) => !isMissing(row[name]));
const severalPlaces = fc.array(place, { minLength: 1, maxLength: 3 });

export const regrid = slowOperator({
  effect: "other",
  choices: fc.record({
    grid: gridChoice,
    columns: severalPlaces,
    method: fc.constantFrom("forward", "backward", "nearest", "linear"),
    maxGap: optionalTicks,
    key: keyChoice,
  }),
  apply({ method, ...chosen }, { input, scale, elapsed }) {
    const [key, grid] = [keyFor(chosen.key, input), slowGrid(chosen.grid, scale)];
    const fitting = columnsBut(input, key).filter((column) => method !== "linear" || isNumeric(column));
    const columns = pickSeveral(fitting, chosen.columns);
    if (columns.length === 0 || elapsed / grid.length > MOST_ROWS) return undefined;
    const maxGap = nanoseconds(chosen.maxGap, scale);

    function valueAt(time: bigint, rows: Row[], name: string): unknown {
      const exact = knownIn(rows, name).findLast((row) => row.time === time);
      if (exact) return method === "linear" ? Number(exact[name]) : exact[name];
      const blank = { time, [name]: null };
      return filling(blank, inTimeOrder([...rows, blank]), name, method, maxGap);
    }
    const rows = groupsBy(input.rows, key).flatMap((ofKey) =>
      boundariesFrom(grid, ofKey[0]!.time, ofKey.at(-1)!.time).map((time) => ({
        ...project(ofKey[0]!, key),
        time,
        ...Object.fromEntries(columns.map(({ name }) => [name, valueAt(time, ofKey, name)])),
      })),
    );
    if (rows.length > MOST_ROWS) return undefined;
    const options = { method, maxGap: durationText(maxGap), key, ...grid.options };
    return {
      code: call(input, "regrid", grid.frequency, names(columns), options),
      columns: [...columnsNamed(input, key), ...(method === "linear" ? columns.map(asDouble) : columns)],
      rows: inTimeOrder(rows),
    };
  },
});

/** The area in value × seconds, and the seconds, of the part of a key's known rows that lies within a bucket. */
function areaWithin(rows: Row[], name: string, isLinear: boolean, begin: bigint, end: bigint): [number, number] {
  let [area, seconds] = [0, 0];
  rows.slice(1).forEach((later, at) => {
    const earlier = rows[at]!;
    const [from, to] = [earlier.time > begin ? earlier.time : begin, later.time < end ? later.time : end];
    if (from >= to) return;
    const slope = (Number(later[name]) - Number(earlier[name])) / Number(later.time - earlier.time);
    const valueAt = (time: bigint): number =>
      Number(earlier[name]) + (isLinear ? slope * Number(time - earlier.time) : 0);
    area += ((valueAt(from) + valueAt(to)) / 2) * (Number(to - from) / 1e9);
    seconds += Number(to - from) / 1e9;
  });
  return [area, seconds];
}

export const integrate = slowOperator({
  effect: "other",
  choices: fc.record({ grid: gridChoice, column: place, method: fc.constantFrom("forward", "linear"), key: keyChoice }),
  apply({ method, ...chosen }, { input, scale, elapsed }) {
    const [key, grid] = [keyFor(chosen.key, input), slowGrid(chosen.grid, scale)];
    const name = pick(columnsBut(input, key).filter(isNumeric), chosen.column)?.name;
    // The first bucket must start at a time that a long holds.
    if (name === undefined || scale.origin < -(2n ** 62n) || elapsed / grid.length > MOST_ROWS) return undefined;
    const [integral, twap] = [`${name}_integral`, `${name}_twap`];
    const rows = groupsBy(knownIn(input.rows, name), key).flatMap((ofKey) =>
      boundariesFrom(grid, grid.floor(ofKey[0]!.time), ofKey.at(-1)!.time).flatMap((time) => {
        const [area, seconds] = areaWithin(ofKey, name, method === "linear", time, grid.next(time));
        return seconds > 0 ? [{ ...project(ofKey[0]!, key), time, [integral]: area, [twap]: area / seconds }] : [];
      }),
    );
    if (rows.length > MOST_ROWS) return undefined;
    return {
      code: call(input, "integrate", grid.frequency, name, { method, key, ...grid.options }),
      columns: [...columnsNamed(input, key), asDouble({ name: integral }), asDouble({ name: twap })],
      rows: inTimeOrder(rows),
    };
  },
});

/** The curvatures of the natural cubic spline at its knots, by the textbook's equations and Gauss-Seidel sweeps. */
function curvatures(xs: number[], ys: number[]): number[] {
  const found = xs.map(() => 0);
  // Each sweep at least halves the error.
  for (let sweep = 0; sweep < 70; sweep++) {
    for (let i = 1; i < xs.length - 1; i++) {
      const [left, right] = [xs[i]! - xs[i - 1]!, xs[i + 1]! - xs[i]!];
      const kink = (ys[i + 1]! - ys[i]!) / right - (ys[i]! - ys[i - 1]!) / left;
      found[i] = (6 * kink - left * found[i - 1]! - right * found[i + 1]!) / (2 * (left + right));
    }
  }
  return found;
}

function splineAt(time: bigint, known: Row[], name: string, maxGap: bigint | undefined): number | null {
  const knots = known.filter((row, at) => row.time !== known[at + 1]?.time);
  const next = knots.findIndex((knot) => knot.time >= time);
  if (knots[next]?.time === time) return Number(knots[next]![name]);
  if (next <= 0 || (maxGap !== undefined && knots[next]!.time - knots[next - 1]!.time > maxGap)) return null;
  const [xs, ys] = [knots.map((knot) => Number(knot.time - time)), knots.map((knot) => Number(knot[name]))];
  const bends = curvatures(xs, ys);
  const length = xs[next]! - xs[next - 1]!;
  const part = (knot: number, share: number): number =>
    share * ys[knot]! + ((share ** 3 - share) * bends[knot]! * length ** 2) / 6;
  return part(next - 1, xs[next]! / length) + part(next, -xs[next - 1]! / length);
}

export const fillBySpline = slowOperator({
  effect: "other",
  choices: fc.record({ columns: severalPlaces, maxGap: optionalTicks, key: keyChoice }),
  apply(chosen, { input, scale, elapsed }) {
    const key = keyFor(chosen.key, input);
    const filled = names(pickSeveral(columnsBut(input, key).filter(isNumeric), chosen.columns));
    // Between knots that are close and one that is far, a spline swings so wide that rounding shows.
    if (filled.length === 0 || elapsed / scale.step > 1000) return undefined;
    const maxGap = nanoseconds(chosen.maxGap, scale);
    const value = (row: Row, name: string): number | null =>
      isMissing(row[name])
        ? splineAt(row.time, knownIn(rowsOfKey(input.rows, row, key), name), name, maxGap)
        : Number(row[name]);
    return {
      code: call(input, "fill", filled, { method: "spline", key, maxGap: durationText(maxGap) }),
      columns: input.columns.map((column) => (filled.includes(column.name) ? asDouble(column) : column)),
      rows: input.rows.map((row) => ({
        ...row,
        ...Object.fromEntries(filled.map((name) => [name, value(row, name)])),
      })),
    };
  },
});
