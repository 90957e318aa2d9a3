import { types } from "node:util";
import { serialize } from "node:v8";
import { SparkflintError } from "../engine/errors.js";
import type { Packed } from "../engine/plan/functions.js";
import { builtinPathOf, isBuiltinName } from "./builtins.js";
import { closureOf } from "./closure.js";
import { analyzeFunction, type FreeVariable } from "./free-variables.js";
import { bundledItemOf } from "./modules.js";
import type { Item, Members, Parcel, Reference } from "./parcel.js";
import * as library from "./library.js";

/** Copies a value, a function with all that it uses included, as it is now. `role` names it in an error. */
export function pack(value: unknown, role: string): Packed {
  const packer = new Packer(role);
  const parcel: Parcel = { root: packer.reference(value, ""), items: packer.items };
  return { packed: parcel };
}

class Packer {
  readonly items: Item[] = [];
  private readonly places = new Map<unknown, number>();
  /** Each function gets its own copy of a variable, so one that is assigned must have one user. */
  private readonly users = new Map<string, { count: number; isAssigned: boolean }>();

  constructor(private readonly role: string) {}

  /** `path` is how the user's code reaches the value. */
  reference(value: unknown, path: string): Reference {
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

    const builtin = builtinPathOf(object);
    if (builtin) return { kind: "global", path: builtin };
    const ours = Object.entries(library).find(([, member]) => member === value);
    if (ours) return { kind: "library", name: ours[0] };
    const bundled = bundledItemOf(object, (module) => this.reference(module, path));
    if (bundled) return bundled;
    if (typeof value === "function") return this.functionItem(object, path);
    if (types.isProxy(object)) return this.refuse(path, "a Proxy");
    if (types.isTypedArray(object) || types.isArrayBuffer(object))
      return { kind: "bytes", base64: serialize(object).toString("base64") };

    const inner = (member: unknown, index: number): Reference => this.reference(member, `${path}[${index}]`);
    const prototype = Object.getPrototypeOf(object) as object | null;
    const kind = prototype?.constructor?.name;
    if (kind === "Date" && types.isDate(object))
      return { kind: "date", millis: Number.isNaN(object.getTime()) ? null : object.getTime() };
    if (kind === "RegExp" && types.isRegExp(object))
      return { kind: "regexp", source: object.source, flags: object.flags };
    if (kind === "Array" && Array.isArray(object)) return { kind: "array", values: Array.from(object, inner) };
    if (kind === "Set" && types.isSet(object)) return { kind: "set", values: Array.from(object, inner) };
    if (kind === "Map" && types.isMap(object)) {
      return {
        kind: "map",
        entries: Array.from(object, ([key, member], index) => [inner(key, index), inner(member, index)]),
      };
    }
    if (prototype !== null && (kind !== "Object" || Object.getPrototypeOf(prototype) !== null))
      return this.refuse(path, `an instance of ${kind}`);
    return { kind: "object", bare: prototype === null, members: this.members(object, Object.keys(object), path) };
  }

  private members(owner: object, names: readonly string[], path: string): Members {
    return names.map((name) => {
      const isComputed = Object.getOwnPropertyDescriptor(owner, name)?.get !== undefined && !isNamespace(owner);
      return [
        name,
        isComputed
          ? this.refuse(`${path}.${name}`, "a getter")
          : this.reference(Reflect.get(owner, name), `${path}.${name}`),
      ];
    });
  }

  private functionItem(subject: object, path: string): Item {
    const text = analyzeFunction(Function.prototype.toString.call(subject));
    if (typeof text === "string") return this.refuse(path, text);
    const { scopes, origin } = closureOf(subject);
    if (origin.file.startsWith("node:")) return this.refuse(path, `a function of ${origin.file}`);
    const variables = text.variables.flatMap((variable): Members => {
      const { name } = variable;
      const own = path === "" ? name : `${path} → ${name}`;
      const scope = scopes.find((candidate) => name in candidate);
      if (!scope && isBuiltinName(name)) return [];
      if (!scope && !(name in globalThis)) return this.refuse(own, "not defined, or not yet");
      this.countUser(`${origin.file}/${name}`, variable, own);
      return [[name, this.variable(Reflect.get(scope ?? globalThis, name), variable, own)]];
    });
    return {
      kind: "function",
      expression: text.expression,
      origin,
      variables,
      members: this.members(subject, Object.keys(subject), path),
    };
  }

  /** tsx and test runners turn an import into a member of its module; only the members that are used travel. */
  private variable(value: unknown, { members }: FreeVariable, path: string): Reference {
    if (!members || !isNamespace(value) || bundledItemOf(value, () => null)) return this.reference(value, path);
    const used = this.members(value, members, path);
    return [this.items.push({ kind: "object", bare: true, members: used }) - 1];
  }

  private countUser(key: string, { isAssigned }: FreeVariable, path: string): void {
    const before = this.users.get(key);
    const now = { count: (before?.count ?? 0) + 1, isAssigned: isAssigned || before?.isAssigned === true };
    if (now.count > 1 && now.isAssigned) this.refuse(path, "a variable that one function assigns and another uses");
    this.users.set(key, now);
  }

  private refuse(path: string, what: string): never {
    const subject =
      path === ""
        ? `${this.role} is`
        : `${this.role} uses ${path.replace(/\b__vite?_\w*import_\d+__\.|\bimport_\w+\./g, "")}, which is`;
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
