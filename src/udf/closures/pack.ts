import { isDeepStrictEqual, types } from "node:util";
import { SparkflintError } from "../../engine/errors.js";
import { type Memory, shareBytes } from "./buffers.js";
import { Builtins, isBuiltinName } from "./builtins.js";
import { inspectClosure } from "./closure.js";
import { analyzeFunction, type FreeVariable } from "./free-variables.js";
import { bundledItem } from "./modules.js";
import type { Item, Key, Member, Members, Parcel, Reference, Variables } from "./parcel.js";
import * as library from "./library.js";
import type { Packed } from "../../engine/task-context.js";

/** Every function has these, and its copy gets them anew. */
const FUNCTION_KEYS: readonly PropertyKey[] = ["length", "arguments", "caller", "prototype"];

/** What Vitest and tsx put before an imported name, and the user never wrote. */
const GENERATED_IMPORT = /\b__vite?_\w*import_\d+__\.|\bimport_\w+\./g;

const MOST_KEYS_LISTED = 10_000;

/** Copies a value, a function with all that it uses included, as it is now. `role` names it in an error. */
export function pack(value: unknown, role: string): Packed {
  try {
    return { packed: new Packer(role, new Builtins()).toParcel(value) };
  } catch (cause) {
    if (!types.isNativeError(cause) || cause.name !== "RangeError") throw cause;
    throw new SparkflintError(
      "CANNOT_TRAVEL",
      `${role} uses data that is too large or too deeply nested to travel to the workers. Keep it in flat arrays.`,
      { cause },
    );
  }
}

class Packer {
  private readonly items: Item[] = [];
  private readonly places = new Map<unknown, number>();
  /** Each function gets a separate copy of a variable, so a variable that is assigned may have only one user. */
  private readonly users = new Map<string, { count: number; isAssigned: boolean }>();
  /** The modules of which only some members travel. */
  private readonly partial = new Map<object, { place: number; names: Set<PropertyKey>; members: Member[] }>();

  constructor(
    private readonly role: string,
    private readonly builtins: Builtins,
    /** It only finds out whether a value can travel, for `tryMember`. */
    private readonly isTrial = false,
  ) {}

  toParcel(value: unknown): Parcel {
    const root = this.reference(value, "");
    this.addBytes();
    return { root, items: this.items };
  }

  /** `path` is how the user's code reaches the value. */
  private reference(value: unknown, path: string): Reference {
    if (value === null || typeof value === "string" || typeof value === "boolean") return value;
    if (typeof value === "number" && Number.isFinite(value) && !Object.is(value, -0)) return value;
    if (!this.places.has(value)) {
      const place = this.items.push({ kind: "undefined" }) - 1;
      this.places.set(value, place);
      this.items[place] = this.item(value, path);
    }
    return [this.places.get(value)!];
  }

  private item(value: unknown, path: string): Item {
    if (value === undefined) return { kind: "undefined" };
    if (typeof value === "number") return { kind: "number", text: Object.is(value, -0) ? "-0" : String(value) };
    if (typeof value === "bigint") return { kind: "bigint", text: String(value) };
    if (typeof value !== "object" && typeof value !== "function") return this.refuse(path, `a ${typeof value}`);
    const object = value as object;

    const builtin = this.builtins.pathTo(object);
    if (builtin) return { kind: "global", path: builtin };
    const ours = Object.entries(library).find(([, member]) => member === value);
    if (ours) return { kind: "library", name: ours[0] };
    const bundled = bundledItem(object, (module) => this.reference(module, path));
    if (bundled) return bundled;
    if (typeof value === "function") return this.functionItem(object, path);
    if (types.isProxy(object)) return this.refuse(path, "a Proxy");

    const inner = (member: unknown, index: number): Reference => this.reference(member, `${path}[${index}]`);
    const members = (keys = Reflect.ownKeys(object)): Members => this.spareMembers(object, keys, path);
    const prototype = Object.getPrototypeOf(object) as object | null;
    const kind = prototype?.constructor?.name;
    if (isMemory(object) && (kind === "Buffer" || kind === Reflect.get(object, Symbol.toStringTag))) {
      const length = types.isTypedArray(object) ? object.length : object.byteLength;
      const type = types.isAnyArrayBuffer(object) ? undefined : kind;
      // Its bytes and its offset are settled once all views are known.
      return { kind: "view", type, bytes: null, offset: 0, length, members: members(keysBesideElements(object)) };
    }
    if (kind === "Date" && types.isDate(object))
      return { kind: "date", millis: Number.isNaN(object.getTime()) ? null : object.getTime(), members: members() };
    if (kind === "RegExp" && types.isRegExp(object))
      return { kind: "regexp", source: object.source, flags: object.flags, members: members() };
    if (kind === "Array" && Array.isArray(object)) return this.arrayItem(object, path);
    if (kind === "Set" && types.isSet(object))
      return { kind: "set", values: Array.from(object, inner), members: members() };
    if (kind === "Map" && types.isMap(object)) {
      const entries = Array.from(object, ([key, member], index) => [inner(key, index), inner(member, index)] as const);
      return { kind: "map", entries, members: members() };
    }
    if (prototype !== null && (kind !== "Object" || Object.getPrototypeOf(prototype) !== null))
      return this.refuse(path, `an instance of ${kind}`);
    return { kind: "object", bare: prototype === null, members: this.members(object, Reflect.ownKeys(object), path) };
  }

  private arrayItem(list: unknown[], path: string): Item {
    // The indices come first, then the length, then all else.
    const keys = Reflect.ownKeys(list);
    const count = keys.lastIndexOf("length");
    const further = this.spareMembers(list, keys.slice(count + 1), path);
    if (count < list.length) {
      const elements = keys.slice(0, count).map((key) => this.member(list, key, path)!);
      return { kind: "sparse", length: list.length, members: [...elements, ...further] };
    }
    const values = Array.from(list, (member, index) => this.reference(member, `${path}[${index}]`));
    return { kind: "array", values, members: further };
  }

  /** Those that `Object.values` shows must travel. The others are spare. */
  private members(owner: object, keys: readonly (string | symbol)[], path: string): Members {
    return keys.flatMap((key) =>
      typeof key === "string" && isListed(owner, key)
        ? [this.member(owner, key, path)!]
        : this.spareMembers(owner, [key], path),
    );
  }

  /** Properties that a function seldom reads. One that cannot travel is an error only when it is read. */
  private spareMembers(owner: object, keys: readonly (string | symbol)[], path: string): Members {
    if (this.isTrial) return [];
    return keys.flatMap((key): Member[] => {
      const refusal = this.tryMember(owner, key, path);
      const member = refusal === undefined ? this.member(owner, key, path) : { key: portableKey(key)!, refusal };
      return member ? [member] : [];
    });
  }

  /** Gives the reason why a member cannot travel, if any. Another packer tries it, as a refusal leaves items half made. */
  private tryMember(owner: object, key: string | symbol, path: string): string | undefined {
    const held: unknown = Object.getOwnPropertyDescriptor(owner, key)?.value;
    if (held !== undefined && this.places.has(held)) return undefined;
    try {
      new Packer(this.role, this.builtins, true).member(owner, key, path);
      return undefined;
    } catch (error) {
      if (error instanceof SparkflintError) return error.message;
      throw error;
    }
  }

  /** Undefined for a symbol that the program made. No function that travels can hold that symbol, so none can miss it. */
  private member(owner: object, key: string | symbol, path: string): Member | undefined {
    const name = portableKey(key);
    const memberPath = `${path}.${String(key)}`;
    if (name === undefined) return undefined;
    const descriptor = Object.getOwnPropertyDescriptor(owner, key);
    if (descriptor && !("value" in descriptor) && !isNamespace(owner)) this.refuse(memberPath, "a getter or a setter");
    const value = this.reference(Reflect.get(owner, key), memberPath);
    return descriptor?.enumerable === false ? [name, value, true] : [name, value];
  }

  private functionItem(subject: object, path: string): Item {
    const text = analyzeFunction(sourceText(subject));
    if (typeof text === "string") return this.refuse(path, text);
    const { scopes, origin } = inspectClosure(subject);
    if (origin.file.startsWith("node:")) return this.refuse(path, `a function of ${origin.file}`);
    const variables = text.variables.flatMap((variable): Variables => {
      const { name } = variable;
      const variablePath = path === "" ? name : `${path} → ${name}`;
      const scope = scopes.find((candidate) => name in candidate);
      if (!scope && isBuiltinName(name)) return [];
      if (!scope && !(name in globalThis)) return this.refuse(variablePath, "not defined, or not yet");
      this.countUser(`${origin.file}/${name}`, variable, variablePath);
      return [[name, this.variable(Reflect.get(scope ?? globalThis, name), variable, variablePath)]];
    });
    const keys = Reflect.ownKeys(subject).filter((key) => !FUNCTION_KEYS.includes(key));
    const prototype = hasFilledPrototype(subject) ? [this.member(subject, "prototype", path)!] : [];
    const members = [...this.members(subject, keys, path), ...prototype];
    return { kind: "function", expression: text.expression, origin, variables, members };
  }

  /** tsx and test runners turn an import into a member of its module; only the members that are used travel. */
  private variable(value: unknown, { members: used }: FreeVariable, path: string): Reference {
    if (!used || !isNamespace(value) || bundledItem(value, () => null)) return this.reference(value, path);
    if (!this.partial.has(value)) {
      const members: Member[] = [];
      const place = this.items.push({ kind: "object", bare: true, members }) - 1;
      this.partial.set(value, { place, names: new Set(), members });
    }
    const module = this.partial.get(value)!;
    for (const name of used) {
      if (module.names.has(name)) continue;
      module.names.add(name);
      module.members.push(this.member(value, name, path)!);
    }
    // A method may read any other member.
    if (used.some((name) => mayReadThis(Reflect.get(value, name)))) {
      const others = Object.keys(value).filter((name) => !module.names.has(name));
      for (const name of others) module.names.add(name);
      module.members.push(...this.spareMembers(value, others, path));
    }
    return [module.place];
  }

  private countUser(key: string, { isAssigned }: FreeVariable, path: string): void {
    const before = this.users.get(key);
    const now = { count: (before?.count ?? 0) + 1, isAssigned: isAssigned || before?.isAssigned === true };
    if (now.count > 1 && now.isAssigned) this.refuse(path, "a variable that one function assigns and another uses");
    this.users.set(key, now);
  }

  /** Adds the bytes under all the views, and tells each view where it lies in them. */
  private addBytes(): void {
    const views = [...this.places].filter(([, place]) => this.items[place]!.kind === "view");
    const readsBuffers = this.items.some((item) => item.kind === "function" && /\bbuffer\b/.test(item.expression));
    const shared = shareBytes(
      views.map(([view]) => view as Memory),
      readsBuffers,
    );
    for (const { item, views: itsViews } of shared) {
      const bytes = [this.items.push(item) - 1] as const;
      for (const { view, offset } of itsViews) Object.assign(this.items[this.places.get(view)!]!, { bytes, offset });
    }
  }

  private refuse(path: string, what: string): never {
    const subject =
      path === "" ? `${this.role} is` : `${this.role} uses ${path.replace(GENERATED_IMPORT, "")}, which is`;
    throw new SparkflintError(
      "CANNOT_TRAVEL",
      `${subject} ${what}, and that cannot travel to the workers. Use plain data and plain functions, ` +
        "or move the code into a module and load it with fromModule(), which bundles it with its imports.",
    );
  }
}

function isNamespace(value: unknown): value is object {
  return (
    typeof value === "object" &&
    value !== null &&
    (Reflect.get(value, Symbol.toStringTag) === "Module" || Reflect.get(value, "__esModule") === true)
  );
}

function isMemory(value: object): value is Memory {
  return ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value);
}

/** Listing a typed array's keys makes a string for each element, so a long one is first asked whether it has others. */
function keysBesideElements(memory: Memory): (string | symbol)[] {
  if (!types.isTypedArray(memory)) return Reflect.ownKeys(memory);
  const hasNone = memory.length > MOST_KEYS_LISTED && isDeepStrictEqual(memory, memory.subarray());
  return hasNone ? [] : Reflect.ownKeys(memory).slice(memory.length);
}

function isListed(owner: object, key: string): boolean {
  const descriptor = Object.getOwnPropertyDescriptor(owner, key)!;
  return descriptor.enumerable === true && ("value" in descriptor || descriptor.get !== undefined);
}

function portableKey(key: string | symbol): Key | undefined {
  if (typeof key === "string") return key;
  const [registered, wellKnown] = [Symbol.keyFor(key), key.description?.replace("Symbol.", "") ?? ""];
  if (registered !== undefined) return { registered };
  return Reflect.get(Symbol, wellKnown) === key ? { wellKnown } : undefined;
}

function sourceText(subject: object): string {
  return Function.prototype.toString.call(subject);
}

function mayReadThis(value: unknown): boolean {
  return typeof value === "function" && /\bthis\b|\[native code\]/.test(sourceText(value));
}

/** Whether it is a constructor in the old style, with methods or a parent on its prototype. */
function hasFilledPrototype(subject: object): boolean {
  const prototype: unknown = Reflect.get(subject, "prototype");
  if (typeof prototype !== "object" || prototype === null || types.isGeneratorFunction(subject)) return false;
  const inherits = Object.getPrototypeOf(Object.getPrototypeOf(prototype) ?? prototype) !== null;
  return inherits || Reflect.ownKeys(prototype).some((key) => key !== "constructor");
}
