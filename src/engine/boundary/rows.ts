// The rows that a user's function gets.
import type { Table } from "../columns/table.js";
import { quote } from "../errors.js";
import { didYouMean } from "../nearest-name.js";
import { fieldNames, type Schema, withNanosecondTime } from "../types/schema.js";
import { type Reader, valueReader } from "../values/read-values.js";
import { warn } from "../warnings.js";

export type Row = Record<string, unknown>;

/** What JSON, promises and libraries look for in any object. */
const PROBED = /^(toJSON|then|length|inspect|nodeType|@@.*|__.*__|\$\$.*)$/;

/** Gives a new object for each row of a series. Reading a column that is not there is a warning, which names `role`. */
export function functionRowReader(rows: Table, series: Schema, role: string): Reader<Row> {
  const names = fieldNames(series);
  const readers = withNanosecondTime(series).map(({ type }, index) => valueReader(rows.columns[index]!, type));
  const prototype = watchingPrototype(names, role);
  return (row) => {
    const record = Object.create(prototype) as Row;
    for (let index = 0; index < readers.length; index++) record[names[index]!] = readers[index]!(row);
    return record;
  };
}

/** Only a read of another name gets as far as its proxy, so a right name costs nothing. */
function watchingPrototype(names: readonly string[], role: string): object {
  const told = new Set<string>();
  const watcher = new Proxy(
    {},
    {
      get(target, name, receiver): unknown {
        if (typeof name === "string" && !(name in target) && !PROBED.test(name) && !told.has(name)) {
          told.add(name);
          const cause = `${role} reads ${quote(name)}, which is no column, and gets undefined.`;
          warn("SUSPECT_FUNCTION", cause + didYouMean(name, names));
        }
        return Reflect.get(target, name, receiver);
      },
    },
  );
  // These keep the assignments of the columns from the proxy, and one named __proto__ an ordinary property.
  return Object.create(watcher, Object.fromEntries(names.map((name) => [name, { writable: true }]))) as object;
}

function isMissing(value: unknown): boolean {
  return value === null || value !== value;
}

/** The function, giving null for a row in which it has read a value that is null or NaN. */
export function skippingMissing(compute: (row: Row) => unknown): (row: Row) => unknown {
  let hasReadMissing = false;
  const watcher: ProxyHandler<Row> = {
    get(row, name): unknown {
      const value: unknown = Reflect.get(row, name);
      hasReadMissing ||= isMissing(value);
      return value;
    },
  };
  return (row) => {
    if (!Object.values(row).some(isMissing)) return compute(row);
    hasReadMissing = false;
    try {
      const result = compute(new Proxy(row, watcher));
      return hasReadMissing ? null : result;
    } catch (error) {
      // As `row.name.trim()` does.
      if (hasReadMissing) return null;
      throw error;
    }
  };
}
