/** The globals that every Node has. Anything else on `globalThis` is the program's own, and travels by value. */
const NAMES =
  `globalThis global process console performance crypto Buffer URL URLSearchParams TextEncoder TextDecoder structuredClone
  atob btoa fetch queueMicrotask setTimeout setInterval setImmediate clearTimeout clearInterval clearImmediate AbortController
  Object Function Array Number Boolean String Symbol BigInt Date RegExp Promise Proxy Reflect JSON Math Intl Atomics WebAssembly
  Map Set WeakMap WeakSet WeakRef Error AggregateError EvalError RangeError ReferenceError SyntaxError TypeError URIError
  ArrayBuffer SharedArrayBuffer DataView Int8Array Int16Array Int32Array Uint8Array Uint8ClampedArray Uint16Array Uint32Array
  Float32Array Float64Array BigInt64Array BigUint64Array parseFloat parseInt isFinite isNaN Infinity NaN undefined
  encodeURI encodeURIComponent decodeURI decodeURIComponent`.split(/\s+/);

let paths: Map<unknown, string[]> | undefined;

export function isBuiltinName(name: string): boolean {
  return NAMES.includes(name);
}

/** The way from `globalThis` to one of Node's own objects or functions, such as `Math.abs`. */
export function builtinPathOf(value: object): string[] | undefined {
  if (!paths) {
    paths = new Map(NAMES.map((name) => [Reflect.get(globalThis, name), [name]]));
    for (const [owner, path] of paths) {
      if (path.length > 2 || owner === globalThis || Object(owner) !== owner) continue;
      for (const [name, { value: member }] of Object.entries<{ value?: unknown }>(
        Object.getOwnPropertyDescriptors(owner),
      )) {
        if ((typeof member === "function" || name === "prototype") && !paths.has(member))
          paths.set(member, [...path, name]);
      }
    }
  }
  return paths.get(value);
}
