import { createRequire, isBuiltin } from "node:module";
import { deserialize, serialize } from "node:v8";
import { compileFunction } from "node:vm";
import type { Content, Key, Member, Parcel, Reference } from "./parcel.js";
import { types } from "node:util";
import { SparkflintError } from "../../engine/errors.js";
import * as library from "./library.js";
import type { FunctionHost } from "../../engine/task-context.js";

/** The stack frame from which a user's function is called, in a worker and in `local()`, bundled or not. */
const OUR_FRAME = /sparkflint-worker|[\\/]dist[\\/]bundle[\\/]chunk-|[\\/]engine[\\/]parameters[\\/]functions\./;

export const NODE_FUNCTION_HOST: FunctionHost = {
  unpack: ({ packed }) => unpack(packed as Parcel),
  serialize,
  deserialize,
  describe(thrown) {
    if (!types.isNativeError(thrown)) return String(thrown);
    const frames = (thrown.stack ?? "").split("\n").filter((line) => /^\s+at /.test(line));
    const ours = frames.findIndex((frame) => OUR_FRAME.test(frame));
    return [`${thrown.name}: ${thrown.message}`, ...frames.slice(0, ours < 0 ? undefined : ours)].join("\n");
  },
};

export function runModule(file: string, code: string): object {
  const module = { exports: {} };
  const filename = `${file} (bundled)`;

  const run = compileFunction(code, ["module", "exports", "require"], { filename }) as (...args: unknown[]) => void;
  run(module, module.exports, (name: string) => importInto(file, name));
  return module.exports;
}

function importInto(file: string, name: string): unknown {
  if (isBuiltin(name)) return createRequire(process.execPath)(name);
  if (name === "sparkflint") return library;
  throw new SparkflintError(
    "CANNOT_TRAVEL",
    `${file} imports "${name}", which the workers do not have. Put the two into one file with: sparkflint bundle ${file} --output functions.cjs`,
  );
}

function unpack({ root, items }: Parcel): unknown {
  const values = new Map<number, unknown>();
  const resolve = (reference: Reference): unknown => {
    if (typeof reference !== "object" || reference === null) return reference;
    const [place] = reference;
    if (!values.has(place)) {
      // It is known before it is filled, as what it holds may refer back to it.
      const [value, fill] = create(items[place]!, resolve);
      values.set(place, value);
      fill?.();
      for (const member of items[place]!.members ?? []) define(value as object, member, resolve);
    }
    return values.get(place);
  };
  return resolve(root);
}

function define(owner: object, member: Member, resolve: (reference: Reference) => unknown): void {
  if ("refusal" in member) {
    const refuse = (): never => {
      throw new SparkflintError("CANNOT_TRAVEL", member.refusal);
    };
    Object.defineProperty(owner, toPropertyKey(member.key), { get: refuse, set: refuse, configurable: true });
    return;
  }
  const [key, value] = [toPropertyKey(member[0]), resolve(member[1])];
  // A function's prototype and a RegExp's lastIndex are there already, and only their values can change.
  const isFixed = Object.getOwnPropertyDescriptor(owner, key)?.configurable === false;
  Object.defineProperty(
    owner,
    key,
    isFixed ? { value } : { value, writable: true, enumerable: !member[2], configurable: true },
  );
}

function toPropertyKey(key: Key): string | symbol {
  if (typeof key === "string") return key;
  return "registered" in key ? Symbol.for(key.registered) : (Reflect.get(Symbol, key.wellKnown) as symbol);
}

/** The value, still empty if it holds others, and what then fills it. */
function create(item: Content, resolve: (reference: Reference) => unknown): [value: unknown, fill?: () => void] {
  const filled = <Value>(value: Value, fill: (value: Value) => void): [Value, () => void] => [value, () => fill(value)];
  switch (item.kind) {
    case "undefined":
      return [undefined];
    case "number":
      return [Number(item.text)];
    case "bigint":
      return [BigInt(item.text)];
    case "date":
      return [new Date(item.millis ?? NaN)];
    case "regexp":
      return [new RegExp(item.source, item.flags)];
    case "bytes":
      return [new Uint8Array(Buffer.from(item.base64, "base64")).buffer];
    case "view": {
      const bytes = resolve(item.bytes) as ArrayBuffer;
      if (item.type === undefined) return [bytes];
      if (item.type === "Buffer") return [Buffer.from(bytes, item.offset, item.length)];
      return [new (Reflect.get(globalThis, item.type) as Uint8ArrayConstructor)(bytes, item.offset, item.length)];
    }
    case "sparse":
      return [new Array<unknown>(item.length)];
    case "array":
      return filled<unknown[]>([], (list) => item.values.forEach((member) => list.push(resolve(member))));
    case "set":
      return filled(new Set(), (set) => item.values.forEach((member) => set.add(resolve(member))));
    case "map":
      return filled(new Map(), (map) =>
        item.entries.forEach(([key, member]) => map.set(resolve(key), resolve(member))),
      );
    case "object":
      return [item.bare ? Object.create(null) : {}];
    case "global":
      return [item.path.reduce<unknown>((owner, name) => Reflect.get(owner as object, name), globalThis)];
    case "library":
      return [Reflect.get(library, item.name)];
    case "module":
      return [runModule(item.file, item.code)];
    case "export":
      return [Reflect.get(resolve(item.module) as object, item.name)];
    case "function": {
      // The variables are declared around the function, and set afterwards, since one of them may hold the function itself.
      // They are declared last, so that the function's text begins on the line where it was written.
      const names = item.variables.map(([name]) => name).join(", ");
      const body = `"use strict"; return [${item.expression}, function () { [${names}] = arguments; }]; ${names && `var ${names};`}`;
      const make = compileFunction(body, [], { filename: item.origin.file, lineOffset: item.origin.line }) as () => [
        object,
        (...values: unknown[]) => void,
      ];
      const [made, setVariables] = make();
      return filled(made, () => setVariables(...item.variables.map(([, value]) => resolve(value))));
    }
  }
}
