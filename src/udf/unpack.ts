import { createRequire, isBuiltin } from "node:module";
import { deserialize, serialize } from "node:v8";
import { compileFunction } from "node:vm";
import type { FunctionHost } from "../engine/plan/functions.js";
import type { Item, Members, Parcel, Reference } from "./parcel.js";
import { types } from "node:util";
import { SparkflintError } from "../engine/errors.js";
import * as library from "./library.js";

/** The frame from which a user's function is called, in a worker and in `local()`. */
const OUR_FRAME = /sparkflint-worker|[\\/]engine[\\/]plan[\\/]functions\./;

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
    }
    return values.get(place);
  };
  return resolve(root);
}

function create(item: Item, resolve: (reference: Reference) => unknown): [value: unknown, fill?: () => void] {
  const define = (owner: object, members: Members): void => {
    for (const [name, member] of members) {
      Object.defineProperty(owner, name, {
        value: resolve(member),
        writable: true,
        enumerable: true,
        configurable: true,
      });
    }
  };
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
      return [deserialize(new Uint8Array(Buffer.from(item.base64, "base64")))];
    case "array":
      return filled<unknown[]>([], (list) => item.values.forEach((member) => list.push(resolve(member))));
    case "set":
      return filled(new Set(), (set) => item.values.forEach((member) => set.add(resolve(member))));
    case "map":
      return filled(new Map(), (map) =>
        item.entries.forEach(([key, member]) => map.set(resolve(key), resolve(member))),
      );
    case "object":
      return filled(item.bare ? (Object.create(null) as object) : {}, (object) => define(object, item.members));
    case "global":
      return [item.path.reduce<unknown>((owner, name) => Reflect.get(owner as object, name), globalThis)];
    case "library":
      return [Reflect.get(library, item.name)];
    case "module":
      return [runModule(item.file, item.code)];
    case "export":
      return [Reflect.get(resolve(item.module) as object, item.name)];
    case "function": {
      const names = item.variables.map(([name]) => name).join(", ");
      const body = `"use strict"; return [${item.expression}, function () { [${names}] = arguments; }]; ${names && `var ${names};`}`;
      const make = compileFunction(body, [], { filename: item.origin.file, lineOffset: item.origin.line }) as () => [
        object,
        (...values: unknown[]) => void,
      ];
      const [made, setVariables] = make();
      return filled(made, () => {
        setVariables(...item.variables.map(([, value]) => resolve(value)));
        define(made, item.members);
      });
    }
  }
}
