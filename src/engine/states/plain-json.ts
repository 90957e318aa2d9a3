// Plain data as JSON. What JSON lacks is an object with one member, whose name begins with "$": see docs/state.md.
import { damagedState, storedList, storedNumber } from "../aggregation/stored-members.js";
import { SparkflintError } from "../errors.js";

const TYPED_ARRAYS = {
  ...{ Int8Array, Int16Array, Int32Array, BigInt64Array, Float32Array, Float64Array },
  ...{ Uint8Array, Uint8ClampedArray, Uint16Array, Uint32Array, BigUint64Array },
};

function isTypedArrayName(kind: string): kind is keyof typeof TYPED_ARRAYS {
  return Object.hasOwn(TYPED_ARRAYS, kind);
}

/** An object that occurs again is written as its number, counting objects in the order in which they begin. */
export function toPlainJson(root: unknown): unknown {
  const numbers = new Map<object, number>();
  const members = (object: object): object =>
    Object.fromEntries(Object.entries(object).map(([name, member]) => [name, convert(member)]));

  function convert(value: unknown): unknown {
    if (value === undefined) return { $undefined: null };
    if (typeof value === "bigint") return { $bigint: String(value) };
    if (Object.is(value, -0)) return { $number: "-0" };
    if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
    if (typeof value !== "object" || value === null) return value;
    if (numbers.has(value)) return { $same: numbers.get(value) };
    numbers.set(value, numbers.size);

    const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
    if (Array.isArray(value)) return isDense(value) ? value.map(convert) : { $Array: [value.length, members(value)] };
    if (kind === "Object")
      return Object.keys(value).some((name) => name.startsWith("$")) ? { $Object: members(value) } : members(value);
    if (kind === "Date") return { $Date: convert((value as Date).getTime()) };
    if (kind === "Map") return { $Map: Array.from(value as Map<unknown, unknown>, (entry) => entry.map(convert)) };
    if (kind === "Set" || isTypedArrayName(kind))
      return { [`$${kind}`]: Array.from(value as Iterable<unknown>, convert) };
    throw new SparkflintError(
      "FUNCTION_FAILED",
      `A summarizer's state holds a ${kind}, which cannot be stored. Use objects, arrays, typed arrays, Maps, Sets and Dates.`,
    );
  }
  return convert(root);
}

/** Whether it has an element at each index, and no other member. */
function isDense(list: readonly unknown[]): boolean {
  const keys = Object.keys(list);
  return keys.length === list.length && (list.length === 0 || keys.at(-1) === String(list.length - 1));
}

export function fromPlainJson(root: unknown): unknown {
  const objects: unknown[] = [];
  const begun = <Made>(made: Made): Made => {
    objects.push(made);
    return made;
  };
  const filled = (target: object, members: unknown): object => {
    // Defined and not assigned, so that a member named __proto__ stays an ordinary one.
    for (const [name, member] of Object.entries(members ?? damagedState()))
      Object.defineProperty(target, name, {
        value: convert(member),
        enumerable: true,
        writable: true,
        configurable: true,
      });
    return target;
  };

  function convert(json: unknown): unknown {
    if (typeof json !== "object" || json === null) return json;
    if (Array.isArray(json)) {
      const list = begun<unknown[]>([]);
      for (const item of json) list.push(convert(item));
      return list;
    }
    const [name, content] = Object.entries<unknown>(json as Record<string, unknown>)[0] ?? [""];
    return name.startsWith("$") ? tagged(name.slice(1), content) : filled(begun({}), json);
  }

  function tagged(kind: string, content: unknown): unknown {
    switch (kind) {
      case "undefined":
        return undefined;
      case "bigint":
        return typeof content === "string" && /^-?\d+$/.test(content) ? BigInt(content) : damagedState();
      case "number":
        return Number(content);
      case "same":
        return objects[storedNumber(content)] ?? damagedState();
      case "Date":
        return begun(new Date(storedNumber(convert(content))));
      case "Object":
        return filled(begun({}), content);
      case "Array": {
        const [length, members] = storedList(content, 2);
        return filled(begun(new Array(storedNumber(length))), members);
      }
      case "Map": {
        const map = begun(new Map());
        for (const [key, value] of storedList(content).map((entry) => storedList(entry, 2)))
          map.set(convert(key), convert(value));
        return map;
      }
      case "Set": {
        const set = begun(new Set());
        for (const item of storedList(content)) set.add(convert(item));
        return set;
      }
      default: {
        if (!isTypedArrayName(kind)) return damagedState();
        const Kind = TYPED_ARRAYS[kind] as new (items: unknown[]) => object;
        return begun(new Kind(storedList(content).map(convert)));
      }
    }
  }
  return convert(root);
}
