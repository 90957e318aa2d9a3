// What travels through the shuffle: a label of four 32-bit integers, and then rows as an Arrow IPC stream.
import { decodeTable, encodePieces } from "../arrow/ipc.js";
import type { Table } from "../columns/table.js";
import { SparkflintError } from "../errors.js";

/** Bytes for one partition of the next stage. Whoever moves them does not look inside. */
export interface Output {
  readonly target: number;
  /** In pieces, which spares a copy. */
  readonly bytes: readonly Uint8Array[];
}

/** Blocks arrive in any order. Their labels say what they hold, and restore their order. */
export interface BlockLabel {
  /** The table or the digest route whose rows these are. */
  readonly channel: number;
  /** The partition that sent them. */
  readonly sender: number;
  /** Of a table, the block's place among its sender's. Of a route, the piece or the request that it is the digest of. */
  readonly index: number;
  /** Set where the sender has found the rows in time order, so that the receiver need not check them again. */
  readonly isSorted?: boolean;
}

/** Rows, with what is known of their order. */
export interface Batch {
  readonly rows: Table;
  readonly isSorted: boolean;
}

export function labelWords({ channel, sender, index, isSorted = false }: BlockLabel): number[] {
  return [channel, sender, index, Number(isSorted)];
}

const LABEL_BYTES = 4 * Int32Array.BYTES_PER_ELEMENT;

export function encodeBlock(label: BlockLabel, rows: Table): Uint8Array[] {
  return [new Uint8Array(Int32Array.from(labelWords(label)).buffer), ...encodePieces(rows)];
}

function decodeLabel({ buffer, byteOffset }: Uint8Array): Required<BlockLabel> {
  const view = new DataView(buffer, byteOffset, LABEL_BYTES);
  const word = (index: number): number => view.getInt32(4 * index, true);
  return { channel: word(0), sender: word(1), index: word(2), isSorted: word(3) === 1 };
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

interface Block extends Required<BlockLabel> {
  readonly stream: Uint8Array;
}

/** The blocks that one task received. Each is handed out once, so that its memory can be freed. */
export class Inbox {
  /** By channel, and then by index. */
  private readonly blocks = new Map<number, Map<number, Block[]>>();

  constructor(received: Iterable<Uint8Array>, mostBytes: number) {
    let total = 0;
    // Where a range reads Parquet for itself, each label comes apart from its rows, just before them. That spares a copy.
    let loneLabel: Uint8Array | undefined;
    for (const bytes of received) {
      total += bytes.length;
      if (total > mostBytes) throw tooMuchInput(total, mostBytes);
      if (loneLabel) {
        this.add({ ...decodeLabel(loneLabel), stream: bytes });
        loneLabel = undefined;
      } else if (bytes.length === LABEL_BYTES) {
        loneLabel = bytes;
      } else {
        this.add({ ...decodeLabel(bytes), stream: bytes.subarray(LABEL_BYTES) });
      }
    }
  }

  /** The blocks of one index, in the order of their senders. */
  take(channel: number, index: number): Batch[] {
    const blocks = this.blocks.get(channel)?.get(index) ?? [];
    this.blocks.get(channel)?.delete(index);
    return decodeInOrder(blocks);
  }

  /** All blocks of a table, in source order. */
  takeAll(channel: number): Batch[] {
    const blocks = [...(this.blocks.get(channel)?.values() ?? [])].flat();
    this.blocks.delete(channel);
    return decodeInOrder(blocks);
  }

  private add(block: Block): void {
    const byIndex = this.blocks.get(block.channel) ?? new Map<number, Block[]>();
    this.blocks.set(block.channel, byIndex);
    if (!byIndex.has(block.index)) byIndex.set(block.index, []);
    byIndex.get(block.index)!.push(block);
  }
}

/** The sort is stable: the batches that a range reads for itself have one label, and keep the order of their arrival. */
function decodeInOrder(blocks: Block[]): Batch[] {
  return blocks
    .sort((a, b) => a.sender - b.sender || a.index - b.index)
    .map(({ stream, isSorted }) => ({ rows: decodeTable(stream), isSorted }));
}
