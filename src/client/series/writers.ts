// The declarations of the actions that write through Spark. It gets the options that they do not declare.
import * as p from "../../engine/parameters/parameters.js";

/** What every such write takes. */
export const SAVE_PARAMETERS = {
  mode: p.withDefault(
    p.oneOf("error", "overwrite", "append", "ignore"),
    "error",
    "What to do where the target exists.",
  ),
  partitionBy: p.withDefault(p.columnNames, [], "The columns by whose values the files are put into folders."),
};

const partitionValue = p.parameter("value", (value, role) =>
  value === undefined ? p.refuse(value, role, "a value of that column, null, or a list of those") : value,
);

export const REPLACE = p.optional(
  p.byColumn(p.anyListOf(partitionValue)),
  "Columns of `partitionBy`, each with a value or a list of them. Exactly those partitions are replaced.",
);

const path = p.required(p.text, "The folder to write.");

export const writeParquet = {
  name: "writeParquet",
  description: "Writes a folder of Parquet files. Other options go to Spark's writer.",
  inputs: ["table"],
  parameters: {
    path,
    ...SAVE_PARAMETERS,
    nanos: p.withDefault(
      p.oneOf("long", "timestamp"),
      "long",
      "How Parquet holds times of nanoseconds. Any Spark reads a long. pandas, Polars and DuckDB open a timestamp as times.",
    ),
    replace: REPLACE,
  },
};

export const writeCsv = {
  name: "writeCsv",
  description: "Writes a folder of CSV files. Other options go to Spark's writer.",
  inputs: ["table"],
  parameters: {
    path,
    ...SAVE_PARAMETERS,
    escapeFormulas: p.withDefault(
      p.flag,
      true,
      "Whether text that a spreadsheet would run, such as `=1+1`, gets an apostrophe.",
    ),
    replace: REPLACE,
  },
};

export const write = {
  name: "write",
  description: "Writes to any Spark data source, which gets the other options.",
  inputs: ["table"],
  parameters: {
    format: p.required(p.text, "Such as `delta`, `iceberg` or `jdbc`."),
    path: p.optional(path, "The folder, for a source that writes files."),
    ...SAVE_PARAMETERS,
    replace: REPLACE,
  },
};

export const saveAsTable = {
  name: "saveAsTable",
  description: "Writes a table of Spark's catalog. Other options go to Spark's writer.",
  inputs: ["table"],
  parameters: {
    name: p.required(p.text, "The table's name."),
    format: p.optional(p.text, "Its data source. By default Spark chooses."),
    ...SAVE_PARAMETERS,
  },
};
