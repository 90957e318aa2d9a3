// A bucket's state is a map from names to bytes. One entry, the manifest, lists the others. docs/formats.md describes both.
import { SparkflintError } from "../errors.js";
import type { Fingerprint } from "./fingerprint.js";

/** Spark's state store, for one bucket. Nothing in it changes unless the whole batch succeeds. */
export interface Store {
  get(name: string): Uint8Array | undefined;
  /** It has used the bytes by the time it returns. */
  put(name: string, pieces: readonly Uint8Array[]): void;
  remove(name: string): void;
}

export interface Counts {
  inputRows: number;
  lateRows: number;
  aheadRows: number;
  invalidRows: number;
}

export const NO_COUNTS: Readonly<Counts> = { inputRows: 0, lateRows: 0, aheadRows: 0, invalidRows: 0 };

/** The counts of dropped rows, each with its reason as a warning words it. */
export const DROPPED_FOR = [
  ["lateRows", "coming late"],
  ["aheadRows", "lying too far ahead"],
  ["invalidRows", "being invalid"],
] as const;

/** An entry of rows in time order. Here and below, times are nanoseconds in decimal text. */
export type PageNote = readonly [id: number, first: string, last: string, bytes: number];

/** A digest of the pages [start, start + size). */
export type DigestNote = readonly [digest: number, start: number, size: number, bytes: number];

export interface HistoryNotes {
  readonly past?: readonly PageNote[];
  readonly pages?: readonly PageNote[];
  readonly digests?: readonly DigestNote[];
}

export interface InputNotes {
  readonly watermark: string;
  readonly complete: string;
  readonly until: string;
  readonly pages: readonly PageNote[];
}

export interface OperatorNotes {
  readonly until: string;
  readonly inputs: readonly HistoryNotes[];
}

export interface Manifest extends Fingerprint {
  readonly counts: Counts;
  readonly watermark: string;
  /** A static table has null. */
  readonly inputs: readonly (InputNotes | null)[];
  readonly operators: Readonly<Record<string, OperatorNotes>>;
  /** Who made the digests. They are in the layout of its code, so anyone else makes them again from the pages. */
  readonly build: string;
}

const NAME = "manifest";
const VERSION = 1;

export function readManifest(store: Store): Manifest | undefined {
  const bytes = store.get(NAME);
  if (!bytes) return undefined;
  const { version, ...manifest } = JSON.parse(new TextDecoder().decode(bytes)) as Manifest & { version: number };
  if (version === VERSION) return manifest;
  throw new SparkflintError(
    "INVALID_VALUE",
    `The checkpoint's state is of version ${version}, which a later sparkflint wrote. Resume it with that one.`,
  );
}

/** Gives its size. */
export function writeManifest(store: Store, manifest: Manifest): number {
  const bytes = new TextEncoder().encode(JSON.stringify({ version: VERSION, ...manifest }));
  store.put(NAME, [bytes]);
  return bytes.length;
}

/** An entry that the manifest lists. */
export function readEntry(store: Store, name: string): Uint8Array {
  const bytes = store.get(name);
  if (bytes) return bytes;
  throw new SparkflintError(
    "INVALID_VALUE",
    `The checkpoint's state is damaged: it lacks the entry ${name}. Restore the checkpoint, or start a new one.`,
  );
}

export function sizeOf(notes: readonly (PageNote | DigestNote)[] = []): number {
  return notes.reduce((sum, note) => sum + note[3], 0);
}
