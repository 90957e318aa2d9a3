import * as arrow from "apache-arrow";
import fc from "fast-check";
import type { Series, Session } from "sparkflint";
import { TICKS, type TimeScale } from "./choices.js";
import { inRanges, literal } from "./code.js";
import { type Column, inTimeOrder, type Row, type SlowSeries } from "./slow-series.js";

/** `k` has a few values throughout, and each value of `life` lives for a few ticks only. */
const COLUMNS: readonly Column[] = [
  { name: "k", type: "string" },
  { name: "life", type: "int" },
  { name: "tag", type: "string" },
  { name: "id", type: "int" },
  { name: "x", type: "double" },
  { name: "y", type: "double", rounded: true },
];

const TEXTS = ["a", null, "b", "", "a key longer than seven bytes", "a key longer than seven bytez", "é日本"];

const value = fc.oneof(
  { weight: 4, arbitrary: fc.integer({ min: -99, max: 99 }) },
  { weight: 1, arbitrary: fc.constantFrom(null, NaN) },
);
const textPlace = fc.nat(TEXTS.length - 1);
const point = fc.noBias(fc.record({ tick: fc.nat(TICKS - 1), k: textPlace, tag: textPlace, x: value, y: value }));

/** Where the ticks go: everywhere; into a band or two clusters, which leaves ranges empty; or onto few times. */
const LAYOUTS = {
  even: (tick: number) => tick,
  band: (tick: number) => 60 + (tick % 12),
  clusters: (tick: number) => (tick < 50 ? tick % 10 : 90 + (tick % 10)),
  ties: (tick: number) => tick - (tick % 9),
  oneTime: () => 50,
};

export const sourceChoice = fc.record({
  points: fc.oneof(
    { weight: 1, arbitrary: fc.array(point, { maxLength: 3 }) },
    { weight: 7, arbitrary: fc.array(point, { maxLength: 120, size: "max" }) },
  ),
  dictionary: fc.boolean(),
  layout: fc.constantFrom<keyof typeof LAYOUTS>("even", "even", "even", "even", "band", "clusters", "ties", "oneTime"),
  sorted: fc.boolean(),
  // The engine keeps a dictionary only where it has many more rows than entries.
  distinctTexts: fc.constantFrom(1, 2, 3, 3, 4, TEXTS.length),
  lifespan: fc.constantFrom(20, 6, 2),
  /** Long stretches in which `x` is missing, for `fill` and `skipNulls` to cross. */
  sparse: fc.constantFrom(false, false, true),
});
export type SourceChoice = typeof sourceChoice extends fc.Arbitrary<infer Choice> ? Choice : never;

export interface Source {
  readonly timeType: TimeScale["timeType"];
  /** Whether the text columns are dictionary-encoded. */
  readonly dictionary: boolean;
  readonly rows: readonly Row[];
}

/** The same with five times the rows. */
export function enlarged(choice: SourceChoice): SourceChoice {
  const points = [0, 1, 2, 3, 4].flatMap((copy) =>
    choice.points.map((point) => ({ ...point, tick: (point.tick + 17 * copy) % TICKS, k: point.k + copy })),
  );
  return { ...choice, points };
}

export function slowSource(choice: SourceChoice, { origin, step, timeType }: TimeScale): SlowSeries {
  const given = choice.points.map(({ k, tag, x, y, ...point }, id): Row => {
    const tick = LAYOUTS[choice.layout](point.tick);
    return {
      time: origin + step * BigInt(tick),
      k: TEXTS[k % choice.distinctTexts],
      life: tick === 13 ? null : Math.floor(tick / choice.lifespan),
      tag: TEXTS.at(-1 - (tag % choice.distinctTexts)),
      id,
      x: choice.sparse && id % 12 !== 0 ? null : x,
      y: y === null ? null : y / 10,
    };
  });
  const rows = inTimeOrder(given);
  const lines = (choice.sorted ? rows : given).map((row) => `  ${literal(row)},\n`).join("");
  const source = literal({ timeType, dictionary: choice.dictionary, rows: { code: `[\n${lines}]` } });
  return { code: inRanges(`(await load(${source}))`), columns: COLUMNS, rows };
}

export function loadSource(session: Session, { timeType, dictionary, rows }: Source): Series {
  if (!dictionary) {
    const schema = [`time ${timeType}`, ...COLUMNS.map(({ name, type }) => `${name} ${type}`)].join(", ");
    return session.fromRows(rows, timeType === "long" ? { schema, timeUnit: "ns" } : { schema });
  }
  const vectors = COLUMNS.map(({ name, type }) => {
    const values = rows.map((row) => row[name]);
    if (type === "string") return [name, dictionaryVector(values)];
    return [name, arrow.vectorFromArray(values, type === "int" ? new arrow.Int32() : new arrow.Float64())];
  });
  const time = arrow.makeVector(BigInt64Array.from(rows, (row) => row.time));
  return session.fromArrow(new arrow.Table({ time, ...Object.fromEntries(vectors) }), { timeUnit: "ns" });
}

/** The entries come in order of first appearance, so that two sources give one text different codes. */
function dictionaryVector(texts: (string | null)[]): arrow.Vector {
  return arrow.vectorFromArray(texts, new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32()));
}
