import { OPERATORS } from "../operators/index.js";
import type { OperatorDefinition } from "../operators/operator.js";
import { snakeCase } from "./names.js";

/** What DESCRIBE FUNCTION says of each operator that needs no function of the user's. */
const DESCRIPTIONS: Readonly<Record<string, string>> = {
  clock: "A series of only time, with a tick at each step from begin to end.",
  randomClock: "A series of only time, with random steps of up to frequency.",
  leftJoin: "Adds the last right row at or before each left row, within tolerance, which is 0 by default.",
  futureLeftJoin: "Adds the first right row at or after each left row, within tolerance, which is 0 by default.",
  asofJoin: "Adds the nearest right row in a direction, which is backward by default.",
  windowJoin: "Adds to each left row a summary of the right rows in its window.",
  merge: "The rows of both tables, in time order.",
  summarize: "One summary for each key, at time 0.",
  summarizeCycles: "One summary for each time and key.",
  summarizeIntervals: "One summary for each key and each interval between two times of the second table.",
  resample: "One summary for each key and each bucket of time, labelled by its start.",
  summarizeWindows: "Adds to each row a summary of its window.",
  addSummaryColumns: "Adds to each row a summary of it and the earlier rows of its key.",
  groupByCycle: "The rows of each time and key, as an array.",
  groupByInterval: "The rows of each key and each interval between two times of the second table, as an array.",
  addWindows: "Adds to each row the rows of its window, as an array.",
  toChunks: "The rows of each key and each span of time, as one compressed value.",
  shift: "Moves every time back by past, or forward by future.",
  floorTime: "Moves every time back to a multiple of step.",
  lag: "Adds a column's value n rows earlier, or for a negative n later.",
  fill: "Replaces null and NaN, by the method forward, backward, linear, nearest or value.",
  keepColumns: "Keeps time and these columns.",
  deleteColumns: "Leaves these columns out.",
  renameColumns: "Renames columns, given as map(old, new, ...).",
  cast: "Converts columns, given as map(name, type, ...).",
  repartition: "Cuts the series into n ranges of time.",
  coalesce: "Joins neighbouring partitions until there are at most n.",
};

export const WINDOW_ARGUMENTS = ["past", "future", "pastRows", "futureRows"];

export interface Signature {
  readonly name: string;
  /** The arguments that have no default, which may be given by position, after the tables. */
  readonly positional: readonly string[];
  readonly usage: string;
}

type Callable = Pick<OperatorDefinition, "name" | "parameters" | "inputs">;

/** The table functions. The build puts their names and usage into the jar, which registers them without running Node. */
export function sqlFunctions(): (Signature & { readonly operator: OperatorDefinition })[] {
  return OPERATORS.filter(({ name }) => name in DESCRIPTIONS).map((operator) => ({
    ...describeFunction(operator, DESCRIPTIONS[operator.name]!),
    operator,
  }));
}

export function describeFunction(callable: Callable, description: string): Signature {
  const names = Object.keys(callable.parameters);
  const positional = names.filter((name) => name !== "window" && isRequired(callable, name));
  const options = names
    .filter((name) => !positional.includes(name))
    .flatMap((name) => (name === "window" ? WINDOW_ARGUMENTS : [name]));
  const signature = [...Array<string>(callable.inputs).fill("TABLE(...)"), ...positional.map(snakeCase)].join(", ");
  const more = options.length > 0 ? ` Named arguments: ${options.map(snakeCase).join(", ")}.` : "";
  return {
    name: `flint_${snakeCase(callable.name)}`,
    positional,
    usage: `_FUNC_(${signature}) - ${description}${more}`,
  };
}

function isRequired({ parameters }: Callable, name: string): boolean {
  try {
    parameters[name]!(undefined, name);
    return false;
  } catch {
    return true;
  }
}
