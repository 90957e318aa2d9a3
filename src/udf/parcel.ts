/** A value in a parcel: JSON's own scalars stand for themselves, and `[n]` for the parcel's n-th item. */
export type Reference = string | number | boolean | null | readonly [number];

export type Members = readonly (readonly [string, Reference])[];

export interface Origin {
  readonly file: string;
  /** From 0. */
  readonly line: number;
}

export type Item =
  | { readonly kind: "undefined" }
  | { readonly kind: "number" | "bigint"; readonly text: string }
  | { readonly kind: "date"; readonly millis: number | null }
  | { readonly kind: "regexp"; readonly source: string; readonly flags: string }
  /** A typed array or a buffer, in V8's serialization. */
  | { readonly kind: "bytes"; readonly base64: string }
  | { readonly kind: "array" | "set"; readonly values: readonly Reference[] }
  | { readonly kind: "map"; readonly entries: readonly (readonly [Reference, Reference])[] }
  | { readonly kind: "object"; readonly bare: boolean; readonly members: Members }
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
      readonly variables: Members;
      readonly members: Members;
    };

/** A value with all that it refers to, as JSON. Items may refer to each other in circles. */
export interface Parcel {
  readonly root: Reference;
  readonly items: readonly Item[];
}
