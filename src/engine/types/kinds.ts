interface Kinds {
  Date: Date;
  Map: Map<unknown, unknown>;
  Promise: Promise<unknown>;
  Uint8Array: Uint8Array;
}

/** Like `instanceof`, but also for a value of another realm, as under a test runner that sandboxes its tests. */
export function isA<Kind extends keyof Kinds>(value: unknown, kind: Kind): value is Kinds[Kind] {
  return typeof value === "object" && Object.prototype.toString.call(value) === `[object ${kind}]`;
}
