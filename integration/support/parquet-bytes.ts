// Parquet made byte by byte, for pages that the format allows and no writer at hand produces.

/** The one data page of the column `v`. It is optional if it has `levels`. */
export interface Page {
  readonly bytes: readonly number[];
  readonly encoding?: "dictionary" | "delta";
  readonly levels?: "packed";
  readonly dictionary?: readonly bigint[];
}

const ENCODINGS = { plain: 0, runs: 3, packed: 4, delta: 5, dictionary: 8 };
const [INT64, ROWS] = [2, 3];

/** A value in Thrift's compact protocol. */
interface Thrift {
  readonly type: number;
  readonly bytes: readonly number[];
}

const varint = (value: number): number[] => (value < 128 ? [value] : [(value % 128) + 128, ...varint(value >> 7)]);
const i32 = (value: number): Thrift => ({ type: 5, bytes: varint(2 * value) });
const i64 = (value: number): Thrift => ({ type: 6, bytes: varint(2 * value) });
const binary = (bytes: readonly number[]): Thrift => ({ type: 8, bytes: [...varint(bytes.length), ...bytes] });
const text = (value: string): Thrift => binary([...Buffer.from(value)]);
const list = (...items: Thrift[]): Thrift => ({
  type: 9,
  bytes: [items.length * 16 + items[0]!.type, ...items.flatMap(({ bytes }) => bytes)],
});
const struct = (fields: Record<number, Thrift>): Thrift => ({
  type: 12,
  bytes: [...Object.entries(fields).flatMap(([id, { type, bytes }]) => [type, ...varint(2 * Number(id)), ...bytes]), 0],
});

export const longs = (...values: bigint[]): number[] => [...new Uint8Array(BigInt64Array.from(values).buffer)];

function pagesOf({ bytes, encoding, levels, dictionary }: Page): number[] {
  const page = (kind: number, body: readonly number[], header: Record<number, Thrift>) => [
    ...struct({ 1: i32(kind), 2: i32(body.length), 3: i32(body.length), ...header }).bytes,
    ...body,
  ];
  const [ofValues, ofLevels] = [i32(ENCODINGS[encoding ?? "plain"]), i32(ENCODINGS[levels ?? "runs"])];
  return [
    ...(dictionary ? page(2, longs(...dictionary), { 7: struct({ 1: i32(dictionary.length), 2: i32(0) }) }) : []),
    ...page(0, bytes, { 5: struct({ 1: i32(ROWS), 2: ofValues, 3: ofLevels, 4: ofLevels }) }),
  ];
}

/** A file with the times 1, 2 and 3, and the longs `v`. Its footer lists every encoding but delta. */
export function threeRows(v: Page): Buffer {
  const file = [...Buffer.from("PAR1")];
  const columns = Object.entries<Page>({ time: { bytes: longs(1n, 2n, 3n) }, v });
  const encodings = list(...[ENCODINGS.plain, ENCODINGS.runs, ENCODINGS.packed, ENCODINGS.dictionary].map(i32));
  const chunks = columns.map(([name, page]) => {
    const [start, pages] = [i64(file.length), pagesOf(page)];
    file.push(...pages);
    const size = i64(pages.length);
    const statistics = name === "time" && { 12: struct({ 1: binary(longs(3n)), 2: binary(longs(1n)), 3: i64(0) }) };
    const described = { 1: i32(INT64), 2: encodings, 3: list(text(name)), 4: i32(0), 5: i64(ROWS), 6: size, 7: size };
    return struct({ 2: start, 3: struct({ ...described, 9: start, ...statistics }) });
  });
  const schema = list(
    struct({ 4: text("table"), 5: i32(columns.length) }),
    ...columns.map(([name, { levels }]) => struct({ 1: i32(INT64), 3: i32(levels ? 1 : 0), 4: text(name) })),
  );
  const group = struct({ 1: list(...chunks), 2: i64(file.length), 3: i64(ROWS) });
  const footer = struct({ 1: i32(1), 2: schema, 3: i64(ROWS), 4: list(group) }).bytes;
  return Buffer.from([
    ...file,
    ...footer,
    ...new Uint8Array(Int32Array.of(footer.length).buffer),
    ...Buffer.from("PAR1"),
  ]);
}
