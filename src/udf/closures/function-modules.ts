import { transform } from "sucrase";
import { SparkflintError } from "../../engine/errors.js";
import { invalid } from "../../engine/parameters/parameters.js";
import { type Declaration, declareFunction } from "../../engine/sql/scalar-functions.js";
import { DEFINED } from "./library.js";
import type { Parcel } from "./parcel.js";
import { NODE_FUNCTION_HOST, runModule } from "./unpack.js";

/** One file of TypeScript or JavaScript as CommonJS, with no native tool. Its imports stay imports. */
export function transpile(file: string, source: string): string {
  if (file.endsWith(".cjs")) return source;
  try {
    return transform(source, { transforms: ["typescript", "imports"], disableESTransforms: true, filePath: file }).code;
  } catch (cause) {
    throw new SparkflintError("CANNOT_TRAVEL", `${(cause as Error).message}. Correct the file.`, { cause });
  }
}

/** The SQL functions that a CommonJS module exports. */
export function declareModule(file: string, code: string): Declaration[] {
  const defined = Object.entries(load(file, code)).filter(([, value]) => DEFINED in Object(value));
  if (defined.length === 0)
    throw invalid(`${file} exports no SQL function. Write each as: export const mid = defineFunction({ … }).`);
  return defined.map(([exported, value]) => {
    const { name = exported, ...definition } = value as { name?: unknown };
    return declareFunction(name, definition, (unit) => {
      const items: Parcel["items"] = [
        { kind: "export", module: [1], name: unit },
        { kind: "export", module: [2], name: exported },
        { kind: "module", file, code },
      ];
      return { packed: { root: [0], items } };
    });
  });
}

function load(file: string, code: string): object {
  try {
    return runModule(file, code);
  } catch (cause) {
    if (cause instanceof SparkflintError) throw cause;
    throw new SparkflintError("FUNCTION_FAILED", `Loading ${file} threw ${NODE_FUNCTION_HOST.describe(cause)}`, {
      cause,
    });
  }
}
