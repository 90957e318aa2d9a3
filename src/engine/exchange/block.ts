import { decodeTable, encodePieces } from "../arrow/ipc.js";
import type { Table } from "../columns/table.js";
import { SparkflintError } from "../errors.js";

/** Bytes for one partition of the next stage. Whoever moves them does not look inside. */
export interface Output {
  readonly target: number;
  /** In pieces, which spares a copy. */
  readonly bytes: readonly Uint8Array[];
}

export interface BlockLabel {
  /** The source or the carry whose rows these are. */
  readonly channel: number;
  /** Which span of a carry they stand for. */
  readonly slot: number;
  /** The partition that sent them, and their place among its blocks. Blocks arrive in any order; these restore it. */
  readonly origin: number;
  readonly number: number;
}

const LABEL_BYTES = 16;

export function encodeBlock({ channel, slot, origin, number }: BlockLabel, rows: Table): Uint8Array[] {
  return [new Uint8Array(Int32Array.of(channel, slot, origin, number).buffer), ...encodePieces(rows)];
}

export function tooMuchInput(bytes: number, mostBytes: number): SparkflintError {
  const megabytes = (count: number): string => `${Number((count / 2 ** 20).toPrecision(3))} MB`;
  return new SparkflintError(
    "TOO_LARGE",
    `One worker would need ${megabytes(bytes)} or more at once, over the limit of ${megabytes(mostBytes)}. ` +
      "It must hold all rows of one time, of one key in mapSeries, and of the span of a quantile or another summary that needs every row. " +
      "Shorten that span, keep fewer columns, use SQL's approx_percentile, or raise spark.flint.worker.maxInput and the executors' memory.",
  );
}

/** The blocks that one task received. */
export class Inbox {
  private readonly blocks = new Map<string, { origin: number; number: number; rows: Uint8Array }[]>();

  constructor(received: Iterable<Uint8Array>, mostBytes: number) {
    let [head, total] = [undefined as Uint8Array | undefined, 0];
    for (const bytes of received) {
      if ((total += bytes.length) > mostBytes) throw tooMuchInput(total, mostBytes);
      // A label may come apart from its rows, just before them.
      if (!head && bytes.length === LABEL_BYTES) {
        head = bytes;
        continue;
      }
      const [{ buffer, byteOffset }, rows] = head ? [head, bytes] : [bytes, bytes.subarray(LABEL_BYTES)];
      head = undefined;
      const label = new DataView(buffer, byteOffset, LABEL_BYTES);
      const word = (index: number): number => label.getInt32(4 * index, true);
      const address = `${word(0)}/${word(1)}`;
      if (!this.blocks.has(address)) this.blocks.set(address, []);
      this.blocks.get(address)!.push({ origin: word(2), number: word(3), rows });
    }
  }

  /** The tables of one address in the order of their senders. They are handed out once, to free their memory. */
  take(channel: number, slot = 0): Table[] {
    const address = `${channel}/${slot}`;
    const blocks = this.blocks.get(address) ?? [];
    this.blocks.delete(address);
    return blocks.sort((a, b) => a.origin - b.origin || a.number - b.number).map(({ rows }) => decodeTable(rows));
  }
}
