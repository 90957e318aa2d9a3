/** The globals that every Node has. Anything else on `globalThis` was put there by the program, and travels by value. */
const NAMES =
  `globalThis global process console performance crypto Buffer URL URLSearchParams TextEncoder TextDecoder structuredClone
  atob btoa fetch queueMicrotask setTimeout setInterval setImmediate clearTimeout clearInterval clearImmediate AbortController
  Object Function Array Number Boolean String Symbol BigInt Date RegExp Promise Proxy Reflect JSON Math Intl Atomics WebAssembly
  Map Set WeakMap WeakSet WeakRef Error AggregateError EvalError RangeError ReferenceError SyntaxError TypeError URIError
  ArrayBuffer SharedArrayBuffer DataView Int8Array Int16Array Int32Array Uint8Array Uint8ClampedArray Uint16Array Uint32Array
  Float32Array Float64Array BigInt64Array BigUint64Array parseFloat parseInt isFinite isNaN Infinity NaN undefined
  encodeURI encodeURIComponent decodeURI decodeURIComponent`.split(/\s+/);

export function isBuiltinName(name: string): boolean {
  return NAMES.includes(name);
}

/** Knows Node's objects and functions, such as `Math.abs`, which travel by name. */
export class Builtins {
  private paths: ReadonlyMap<unknown, string[]> | undefined;

  /** The way to it from `globalThis`. Undefined for anything else. */
  pathTo(value: object): string[] | undefined {
    this.paths ??= listBuiltins();
    return this.paths.get(value);
  }
}

/** The globals, their functions and prototypes, and those of these in turn, as in `Array.prototype.map`. */
function listBuiltins(): Map<unknown, string[]> {
  const paths = new Map<unknown, string[]>(NAMES.map((name) => [Reflect.get(globalThis, name), [name]]));
  // The loop also visits the entries that it adds.
  for (const [owner, path] of paths) {
    if (path.length > 2 || owner === globalThis || Object(owner) !== owner) continue;
    for (const name of Object.getOwnPropertyNames(owner)) {
      const member: unknown = Object.getOwnPropertyDescriptor(owner, name)!.value;
      if ((typeof member === "function" || name === "prototype") && !paths.has(member))
        paths.set(member, [...path, name]);
    }
  }
  return paths;
}
