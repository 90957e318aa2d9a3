// Which columns a stream's rows may be divided by. Dividing rows by a column is filtering them by it, so an operator's
// `filters` tell whether each bucket still gets the right rows. Columns are traced, since renames defeat names.
import type { FilterColumns } from "../operators/filters.js";
import type { BoundSeries, SourceNode } from "../plan/graph.js";
import { isFloating } from "../types/data-type.js";

/** One part of a key that every operator under a series allows. */
export interface KeyPart {
  /** Its column in each source. */
  readonly sources: ReadonlyMap<SourceNode, number>;
  /** The columns of the series that still hold it. */
  readonly columns: readonly number[];
}

export interface SharedKey {
  readonly parts: readonly KeyPart[];
  /** Whether any operator relates one row to another. Without one, every column is a part. */
  readonly isKeyed: boolean;
}

/** `series` has inputs before their readers, and the result last. */
export function sharedKey(series: readonly BoundSeries[]): SharedKey {
  const partsOf = new Map<BoundSeries, KeyPart[]>();
  let isKeyed = false;
  for (const one of series) {
    const { node, operator, view } = one;
    if (node?.kind === "source") {
      const parts = view.schema.flatMap(({ type }, column) =>
        column > 0 && typeof type === "string" && !isFloating(type)
          ? [{ sources: new Map([[node, column]]), columns: [column] }]
          : [],
      );
      partsOf.set(one, parts);
      continue;
    }
    const filters = "run" in operator! ? (operator.streamFilters ?? operator.filters ?? []) : [operator!.passThrough];
    const ports = one.inputs.flatMap((input, port): PortParts[] =>
      isBroadcast(input) ? [] : [{ parts: partsOf.get(input)!, filter: filters[port] ?? [] }],
    );
    // An input that may be filtered by its time is taken row by row.
    const isRowwise = ports.length > 0 && ports.every(({ filter }) => filter[0] === 0);
    isKeyed ||= !isRowwise;
    partsOf.set(one, partsThrough(ports, view.schema.length, isRowwise));
  }
  return { parts: partsOf.get(series.at(-1)!)!, isKeyed };
}

interface PortParts {
  readonly parts: readonly KeyPart[];
  readonly filter: FilterColumns;
}

function isBroadcast({ node }: BoundSeries): boolean {
  return node?.kind === "source" && node.isBroadcast === true;
}

/** A clock has no input, and so no part: every bucket would make all of its rows. */
function partsThrough([first, ...others]: readonly PortParts[], width: number, isRowwise: boolean): KeyPart[] {
  if (!first) return [];
  const holders = (part: KeyPart, { filter }: PortParts, among: readonly number[]): number[] =>
    among.filter((column) => part.columns.includes(filter[column] ?? -1));
  const everyColumn = Array.from({ length: width }, (_, column) => column);
  let parts = first.parts.map((part) => ({ ...part, columns: holders(part, first, everyColumn) }));
  for (const port of others) {
    parts = parts.flatMap((part) =>
      port.parts.flatMap((other) => {
        const columns = holders(other, port, part.columns);
        const agree = [...other.sources].every(([node, column]) => (part.sources.get(node) ?? column) === column);
        return columns.length > 0 && agree ? [{ sources: new Map([...part.sources, ...other.sources]), columns }] : [];
      }),
    );
  }
  // Rows stay in their buckets after the key's column is gone, but no later operator can group by it.
  return isRowwise ? parts : parts.filter(({ columns }) => columns.length > 0);
}
