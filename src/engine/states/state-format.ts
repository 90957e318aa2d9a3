// The bytes of a stored state, which docs/state.md describes: "SFS", the version, and then JSON.
import type { Aggregate, Part, StateCodec } from "../aggregation/aggregate.js";
import { damagedState, storedList, storedMember } from "../aggregation/stored-members.js";
import { type BytesColumn, type Column, isNullAt } from "../columns/column.js";
import { emptyTable } from "../columns/table.js";
import { quoteAll, SparkflintError } from "../errors.js";
import { invalid } from "../parameters/parameters.js";
import { buildColumn } from "../values/build-column.js";
import { fromPlainJson, toPlainJson } from "./plain-json.js";

const MAGIC = "SFS";
const VERSION = 1;
const PREAMBLE = MAGIC + String.fromCharCode(VERSION);

const encoder = new TextEncoder();
const decoder = new TextDecoder();

/** Converts between the saved states of an aggregate's parts, and one binary value for each row of them. */
export class StateFormat {
  private readonly codecs: readonly StateCodec[];
  private readonly header: { readonly key: readonly string[]; readonly summarizers: readonly string[] };
  /** What every state that we write of this aggregate begins with. */
  private readonly opening: string;
  private readonly openingBytes: Uint8Array;

  /** `width` is that of the aggregate's input. */
  constructor(
    private readonly owner: string,
    aggregate: Aggregate,
    keyNames: readonly string[],
    width: number,
  ) {
    this.codecs = aggregate.parts.map((part) => {
      const codec = codecOf(part, width);
      if (codec) return codec;
      throw invalid(
        `${owner} can store or resume only summarizers that are a state. One that needs every row, as quantile, median ` +
          "and overColumns do, is none. Use approxQuantile or defineSummarizer in its place.",
      );
    });
    this.header = { key: keyNames.toSorted(), summarizers: aggregate.identities?.() ?? [] };
    this.opening = `${PREAMBLE}${JSON.stringify(this.header).slice(0, -1)},"states":`;
    this.openingBytes = encoder.encode(this.opening);
  }

  /** `saved` has a column for each part. */
  encode(saved: readonly Column[]): Column {
    const byPart = this.codecs.map((codec, part) => codec.toStored(saved[part]!));
    const values = byPart[0]!.map((_, row) => {
      const states = byPart.map((ofPart) => toPlainJson(ofPart[row]));
      return encoder.encode(`${this.opening}${JSON.stringify(states)}}`);
    });
    return buildColumn(values, "binary", "A state");
  }

  /** Refuses whatever is no state of this aggregate and key. */
  check(column: Column): void {
    const { openingBytes } = this;
    for (let row = 0; row < column.length; row++) {
      const bytes = bytesAt(column, row);
      if (!openingBytes.every((byte, at) => bytes[at] === byte)) this.checkHeader(parse(bytes));
    }
  }

  /** The inverse of `encode`, for a column that has been checked. */
  decode(column: Column): Column[] {
    const { codecs } = this;
    const rows = Array.from({ length: column.length }, (_, row) =>
      storedList(storedMember(parse(bytesAt(column, row)), "states"), codecs.length),
    );
    return codecs.map((codec, part) => codec.fromStored(rows.map((states) => fromPlainJson(states[part]))));
  }

  private checkHeader(document: unknown): void {
    const { owner, header } = this;
    const [key, summarizers] = ["key", "summarizers"].map((name) => storedList(storedMember(document, name)));
    if (JSON.stringify(key) !== JSON.stringify(header.key)) {
      const named = (names: readonly unknown[]): string => (names.length > 0 ? `the key ${quoteAll(names)}` : "no key");
      throw invalid(
        `${owner} has ${named(header.key)}, but the state to resume has ${named(key!)}. Give both the same key.`,
      );
    }
    if (JSON.stringify(summarizers) === JSON.stringify(header.summarizers)) return;
    throw invalid(
      `${owner} computes ${header.summarizers.join("; ")}, but the state to resume is of ${summarizers!.join("; ")}. ` +
        "Give the same summarizers, in the same order and over columns of the same types, or make the state again " +
        "from the history.",
    );
  }
}

export function canBeStored({ parts }: Aggregate, width: number): boolean {
  return parts.every((part) => codecOf(part, width));
}

function codecOf(part: Part, width: number): StateCodec | undefined {
  return "open" in part ? part.open(emptyTable(width), 0).codec?.() : undefined;
}

function bytesAt(column: Column, row: number): Uint8Array {
  if (isNullAt(column, row)) return damagedState();
  const { bytes, offsets } = column as BytesColumn;
  return bytes.subarray(offsets[row], offsets[row + 1]);
}

function parse(bytes: Uint8Array): unknown {
  const version = bytes[MAGIC.length] ?? 0;
  if (decoder.decode(bytes.subarray(0, MAGIC.length)) !== MAGIC || version === 0) return damagedState();
  if (version > VERSION) {
    throw new SparkflintError(
      "INVALID_VALUE",
      `A state to resume is of version ${version}, which a later sparkflint wrote. Resume it with that one.`,
    );
  }
  try {
    return JSON.parse(decoder.decode(bytes.subarray(PREAMBLE.length)));
  } catch {
    return damagedState();
  }
}
