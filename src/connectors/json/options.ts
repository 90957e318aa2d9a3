import * as p from "../../engine/parameters/parameters.js";
import { TEXT_PARAMETERS } from "../text/options.js";

export const JSON_PARAMETERS = {
  ...TEXT_PARAMETERS,
  schema: {
    ...TEXT_PARAMETERS.schema,
    doc: "Spark DDL, such as `time string, price double`. Without it the types are inferred, which reads the files once more.",
  },
  nullValue: { ...TEXT_PARAMETERS.nullValue, doc: "The texts for a missing value, in a column that is not text." },
  // What a survey of the whole files has found: a `ShapeJson`, as text.
  surveyed: p.internal(p.optional(p.text)),
};

export type JsonArguments = p.Parsed<typeof JSON_PARAMETERS>;
