/** A value in a parcel: JSON's own scalars stand for themselves, and `[n]` for the parcel's n-th item. */
export type Reference = string | number | boolean | null | readonly [number];

export type Variables = readonly (readonly [string, Reference])[];

/** A name, or a symbol that every process has: one of the registry, or one such as `Symbol.iterator`. */
export type Key = string | { readonly registered: string } | { readonly wellKnown: string };

/** An own property. One that cannot travel, and that a function may well never read, has only the error for a read. */
export type Member =
  readonly [key: Key, value: Reference, hidden?: true] | { readonly key: Key; readonly refusal: string };

export type Members = readonly Member[];

export interface Origin {
  readonly file: string;
  /** From 0. */
  readonly line: number;
}

/** A value, with the own properties that its kind does not account for. */
export type Item = Content & { readonly members?: Members };

export type Content =
  | { readonly kind: "undefined" }
  | { readonly kind: "number" | "bigint"; readonly text: string }
  | { readonly kind: "date"; readonly millis: number | null }
  | { readonly kind: "regexp"; readonly source: string; readonly flags: string }
  /** An ArrayBuffer. */
  | { readonly kind: "bytes"; readonly base64: string }
  /** A typed array, a DataView or a Buffer over such bytes; without `type`, the bytes themselves. */
  | {
      readonly kind: "view";
      readonly type: string | undefined;
      readonly bytes: Reference;
      readonly offset: number;
      readonly length: number;
    }
  /** Its elements are among its members. */
  | { readonly kind: "sparse"; readonly length: number }
  | { readonly kind: "array" | "set"; readonly values: readonly Reference[] }
  | { readonly kind: "map"; readonly entries: readonly (readonly [Reference, Reference])[] }
  | { readonly kind: "object"; readonly bare: boolean }
  /** One of Node's own, by its path from `globalThis`. */
  | { readonly kind: "global"; readonly path: readonly string[] }
  /** What a worker has of sparkflint itself. */
  | { readonly kind: "library"; readonly name: string }
  | { readonly kind: "module"; readonly file: string; readonly code: string }
  | { readonly kind: "export"; readonly module: Reference; readonly name: string }
  | {
      readonly kind: "function";
      readonly expression: string;
      readonly origin: Origin;
      readonly variables: Variables;
    };

/** A value with all that it refers to, as JSON. Items may refer to each other in circles. */
export interface Parcel {
  readonly root: Reference;
  readonly items: readonly Item[];
}
