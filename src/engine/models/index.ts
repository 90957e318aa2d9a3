import { quoteAll, SparkflintError } from "../errors.js";
import * as p from "../parameters/parameters.js";
import { repeatedNames } from "../types/schema.js";
import { msg } from "../wording.js";
import { arima } from "./arima.js";
import { autoArima } from "./auto-arima.js";
import { autoEts } from "./auto-ets.js";
import { averaged } from "./average.js";
import { drift } from "./drift.js";
import { ets } from "./ets.js";
import { garch } from "./garch.js";
import { defineModel, type Model, type ModelDefinition } from "./model.js";
import { naive } from "./naive.js";
import { seasonalNaive } from "./seasonal-naive.js";
import { theta } from "./theta.js";

/** A model with the name that its rows get. */
export interface NamedModel extends Model {
  readonly name: string;
}

/** One model. Text gives a list, so a list of one will do. */
export const model: p.Parameter<NamedModel> = p.parameter("model", (given, role) => {
  const spec: unknown = Array.isArray(given) && given.length === 1 ? given[0] : given;
  const definition = p.isRecord(spec) && MODELS.find(({ name }) => name === spec.name);
  if (!definition || !p.isRecord(spec.args)) return p.refuse(spec, role, "one model, such as models.autoEts()");
  const name = p.optional(p.text).parse(spec.as, `${definition.name}'s name`) ?? definition.name;
  return { ...definition.prepare(spec.args), name };
});

const members = p.listOf(model);

/** A model or a list of them, with distinct names. */
export const models: p.Parameter<NamedModel[]> = {
  ...members,
  doc: "The models to fit to each key. Each gets its own rows.",
  parse(value, role) {
    const parsed = members.parse(value, role);
    const repeated = repeatedNames(parsed.map(({ name }) => name));
    if (repeated.length === 0) return parsed;
    throw new SparkflintError(
      "NAME_CLASH",
      msg`${role} has more than one named ${quoteAll(repeated)}. Rename one with .as("name"), or in text with as => name.`,
    );
  },
};

const average = defineModel(
  {
    name: "average",
    description: "The mean of several models' forecasts, and of their sigmas. It fails if one of them does.",
    parameters: { models: p.required(members, "The models to average.") },
  },
  (args) => averaged(args.models),
);

export const MODELS: readonly ModelDefinition[] = [
  naive,
  seasonalNaive,
  drift,
  theta,
  ets,
  autoEts,
  arima,
  autoArima,
  garch,
  average,
];
