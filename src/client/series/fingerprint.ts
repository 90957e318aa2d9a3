// Tells one function of a user's from another, in a stored state. The text that is hashed is part of that format, so it
// follows what the function means, and not how a parcel lists it: see docs/state.md.
import { createHash } from "node:crypto";
import type { Item, Members, Parcel, Reference } from "../../udf/closures/parcel.js";

/** A hash of the function's text without white space, and of the values that it uses. Its file plays no part. */
export function fingerprint({ root, items }: Parcel): string {
  const visited = new Map<number, number>();
  const text = (reference: Reference): string => {
    if (reference === null || typeof reference !== "object") return JSON.stringify(reference);
    const [place] = reference;
    if (visited.has(place)) return `#${visited.get(place)}`;
    visited.set(place, visited.size);
    return itemText(items[place]!, text);
  };
  return createHash("sha256").update(text(root)).digest("hex").slice(0, 16);
}

function itemText(item: Item, text: (reference: Reference) => string): string {
  const named = (entries: readonly (readonly [string, Reference])[]): string =>
    entries
      .toSorted(([a], [b]) => (a < b ? -1 : 1))
      .map(([name, value]) => `${JSON.stringify(name)}:${text(value)}`)
      .join();
  switch (item.kind) {
    case "function":
      return `${item.expression.replace(/\s+/g, "")}{${named(item.variables)}}`;
    case "object":
    case "sparse":
      return `{${named(listed(item.members))}}`;
    case "array":
    case "set":
      return `[${item.values.map(text).join()}]`;
    case "map":
      return `[${item.entries.flat().map(text).join()}]`;
    case "number":
    case "bigint":
      return item.text;
    case "date":
      return String(item.millis);
    case "regexp":
      return `/${item.source}/${item.flags}`;
    case "bytes":
      return item.base64;
    case "view":
      return `${item.type}(${text(item.bytes)},${item.offset},${item.length})`;
    case "global":
      return item.path.join(".");
    // A module's bundle differs from one bundler, and one working folder, to the next.
    case "export":
    case "library":
      return item.name;
    case "module":
    case "undefined":
      return "undefined";
  }
}

/** The members that `Object.entries` shows. */
function listed(members: Members = []): [string, Reference][] {
  return members.flatMap((member): [string, Reference][] =>
    "refusal" in member || typeof member[0] !== "string" || member[2] ? [] : [[member[0], member[1]]],
  );
}
