import { model as checkModel } from "../../engine/models/index.js";
import type { ModelSpec } from "../../engine/models/model.js";
import * as p from "../../engine/parameters/parameters.js";
import { parseModels as specsOfText } from "../../engine/sql/model-text.js";

declare const reads: unique symbol;

/** A way to forecast, made by `models`. It regresses on the columns `Reads`. */
export class Model<Reads extends string = string> {
  declare readonly [reads]: Reads;
  /** @internal */
  readonly spec: ModelSpec;

  /** @internal */
  constructor(spec: ModelSpec) {
    checkModel.parse(spec, "The model");
    this.spec = structuredClone(spec);
  }

  /** The same model, with this name in the column `model`. */
  as(name: string): Model<Reads> {
    return new Model({ ...this.spec, as: p.text.parse(name, "as's name") });
  }
}

/** Models as plain data. Anything else is left for the engine to refuse. */
export function toModelSpecs(given: unknown): unknown {
  if (Array.isArray(given)) return given.map(toModelSpecs);
  return given instanceof Model ? given.spec : given;
}

/** Models from their text in SQL and on the command line, such as `auto_ets(), theta()`. */
export function parseModels(text: string): Model<never>[] {
  return specsOfText(p.text.parse(text, "parseModels's text")).map((spec) => new Model(spec));
}
