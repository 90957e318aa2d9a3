// A summarizer's state is plain data: objects, arrays, typed arrays, Maps, Sets and Dates, in any nesting.
import { SparkflintError } from "../errors.js";
import { isA } from "../types/kinds.js";

export function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

/** A deep copy, in which a class's instance loses its methods. */
export function copyState(state: unknown): unknown {
  try {
    return structuredClone(state);
  } catch (cause) {
    throw new SparkflintError(
      "FUNCTION_FAILED",
      `A summarizer's state must be plain data: ${(cause as Error).message}`,
      { cause },
    );
  }
}

/** All that an object holds directly, keys included. */
export function membersOf(holder: object): unknown[] {
  if (isA(holder, "Map")) return [...holder].flat();
  if (isA(holder, "Date")) return [holder.getTime()];
  return Symbol.iterator in holder ? [...(holder as Iterable<unknown>)] : Object.entries(holder).flat();
}

/** Every object within a state, itself included, with its members. */
export function reachableObjects(state: object): Map<object, unknown[]> {
  const contents = new Map([[state, membersOf(state)]]);
  for (const members of contents.values())
    for (const member of members)
      if (isObject(member) && !contents.has(member)) contents.set(member, membersOf(member));
  return contents;
}

/** Compares members by identity. */
export function sameMembers(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((member, at) => Object.is(member, b[at]));
}

/** Deeper states count as unequal, which also ends the comparison of circular ones. */
const MOST_LEVELS_COMPARED = 8;

/** Compares by value. It is quick where `a` is small. */
export function isEqual(a: unknown, b: unknown, level = 0): boolean {
  if (!isObject(a) || !isObject(b)) return Object.is(a, b);
  if (level > MOST_LEVELS_COMPARED || a.constructor?.name !== b.constructor?.name) return false;
  if (Symbol.iterator in a || isA(a, "Date")) {
    if (sizeOf(a) !== sizeOf(b)) return false;
    const others = membersOf(b);
    return membersOf(a).every((member, at) => isEqual(member, others[at], level + 1));
  }
  const [first, second] = [a, b] as Record<string, unknown>[];
  const names = Object.keys(a);
  return (
    names.every((name) => name in b && isEqual(first![name], second![name], level + 1)) &&
    names.length === Object.keys(b).length
  );
}

function sizeOf(collection: object): unknown {
  return Reflect.get(collection, "length") ?? Reflect.get(collection, "size");
}
