// Fills python/src/sparkflint/_generated from dist/: the jars, the catalog, and a typed function for each declaration
// that the package does not define by hand. It needs no Python.
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const PACKAGE = join(root, "python/src/sparkflint");
const GENERATED = join(PACKAGE, "_generated");
const COPIED = ["catalog.json", "sparkflint.jar", "sparkflint-spark-3.5.jar"];

/** A DataFrame has these already, and they stay Spark's. */
const SPARKS_METHODS = ["coalesce", "dropDuplicates", "limit", "repartition", "tail"];
const KEYWORDS = ["as", "class", "from", "global", "import", "in", "is", "lambda", "not", "or", "pass", "with"];

const TYPES = {
  boolean: "bool",
  integer: "int",
  number: "float",
  duration: "Duration",
  durationOrZero: "Duration | Literal[0]",
  frequency: "Duration",
  instant: "Instant",
  window: "Window",
  summarizer: "Summarizer",
  model: "Model",
  value: "object",
  object: "Mapping[str, object]",
};

const HEADER = `# Made by scripts/build-python.js. Do not edit.
from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal

from pyspark.sql import DataFrame, SparkSession

from .._terms import Model, Summarizer, Window
from .._values import Duration, Instant
`;

const quoted = JSON.stringify;
const indented = (text) => text.replace(/^(?=.)/gm, "    ");

/** A capital that stands alone stays, since only that tells ARIMA's D from its d. */
function pythonName(name) {
  const snake = name.replace(/(?<=.)[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
  return KEYWORDS.includes(snake) ? `${snake}_` : snake;
}

function typeOf({ type, shape, choices }) {
  const words = choices && `Literal[${choices.map((choice) => quoted(choice)).join(", ")}]`;
  const one = type === "boolean" && words ? `bool | ${words}` : (words ?? TYPES[type] ?? "str");
  if (shape === "one") return one;
  return shape === "list" ? `${one} | Sequence[${one}]` : `Mapping[str, ${one}]`;
}

/** Undefined where the signature has None. A call with no zone takes the session's, whatever the catalog says. */
function defaultOf({ type, shape, default: value }) {
  if (value === undefined || shape !== "one" || type === "timeZone" || type === "durationOrZero") return undefined;
  return typeof value === "boolean" ? (value ? "True" : "False") : quoted(value);
}

function declared(parameter) {
  const [name, type, fallback] = [pythonName(parameter.name), typeOf(parameter), defaultOf(parameter)];
  if (parameter.required) return `${name}: ${type}${/\bNull\b/.test(parameter.doc) ? " | None" : ""}`;
  return fallback === undefined ? `${name}: ${type} | None = None` : `${name}: ${type} = ${fallback}`;
}

function docstring({ description, parameters }) {
  const names = parameters.map(({ name }) => name);
  const respelled = (text) =>
    text.replace(/`(\w+)`/g, (all, name) => (names.includes(name) ? `\`${pythonName(name)}\`` : all));
  const lines = parameters.map((parameter) => {
    const isUntold = parameter.default !== undefined && defaultOf(parameter) === undefined;
    const fallback = parameter.type === "timeZone" ? "the session's" : quoted(parameter.default);
    return `:param ${pythonName(parameter.name)}: ${parameter.doc}${isUntold ? ` By default ${fallback}.` : ""}`;
  });
  const text = respelled([description, "", ...lines].join("\n").trim());
  return `"""${text.replace(/[\\"]/g, "\\$&")}\n"""`;
}

/** `first` are the parameters before the declared ones, and `body` gets a dict of those. */
function definition(entry, { name, first = [], returns, body }) {
  const { parameters } = entry;
  const ordered = [...parameters.filter(({ required }) => required), ...parameters.filter(({ required }) => !required)];
  // A combinator, such as compose, takes its members one after another.
  const takesMembers = first.length === 0 && parameters.length === 1 && TYPES[parameters[0].type] === returns;
  const signature = [...first, ...ordered.map((parameter) => (takesMembers ? "*" : "") + declared(parameter))];
  const values = parameters.map((parameter) => `${quoted(parameter.name)}: ${pythonName(parameter.name)}`);
  const inside = `${docstring(entry)}\n${body(`{${values.join(", ")}}`)}`;
  return `def ${name}(${signature.join(", ")}) -> ${returns}:\n${indented(inside)}\n`;
}

function definedIn(file) {
  return [...readFileSync(join(PACKAGE, file), "utf8").matchAll(/^ *def (\w+)\(/gm)].map(([, name]) => name);
}

function terms(entries, returns, file) {
  const byHand = definedIn(file);
  const wanted = entries.filter(({ name, hasText }) => hasText !== false && !byHand.includes(pythonName(name)));
  const functions = wanted.map((entry) =>
    definition(entry, {
      name: pythonName(entry.name),
      returns,
      body: (values) => `return ${returns}(${quoted(entry.name)}, ${values})`,
    }),
  );
  return [`${HEADER}\n__all__ = ${quoted(wanted.map(({ name }) => pythonName(name)))}\n`, ...functions].join("\n\n");
}

function seriesMethods(operators) {
  const taken = [...definedIn("dataframe.py"), ...SPARKS_METHODS];
  const methods = operators
    .filter(({ name, inputs }) => inputs.length > 0 && !taken.includes(name))
    .map((entry) => {
      const others = entry.inputs.slice(1);
      return definition(entry, {
        name: entry.name,
        first: ["self", ...others.map((input) => `${input}: DataFrame`)],
        returns: "TimeSeriesDataFrame",
        body: (values) => `return self._apply(${quoted(entry.name)}, [${others.join(", ")}], ${values})`,
      });
    });
  return `${HEADER}from .._series import Series

if TYPE_CHECKING:
    from ..dataframe import TimeSeriesDataFrame


class Operators(Series):
${indented(methods.join("\n"))}`;
}

function contextMethods(operators) {
  const methods = operators
    .filter(({ inputs }) => inputs.length === 0)
    .map((entry) =>
      definition(entry, {
        name: entry.name,
        first: ["self"],
        returns: "TimeSeriesDataFrame",
        body: (values) => `return TimeSeriesDataFrame._generated_by(self._session, ${quoted(entry.name)}, ${values})`,
      }),
    );
  return `${HEADER}from ..dataframe import TimeSeriesDataFrame


class Sources:
    _session: SparkSession

${indented(methods.join("\n"))}`;
}

const readJson = (path) => JSON.parse(readFileSync(join(root, path), "utf8"));
const catalog = readJson("dist/catalog.json");
const operators = catalog.operators.filter(({ sql }) => sql);
const modules = {
  __init__: `__version__ = ${quoted(readJson("package.json").version)}\n`,
  operators: seriesMethods(operators),
  sources: contextMethods(operators),
  summarizers: terms(catalog.summarizers, "Summarizer", "summarizers.py"),
  models: terms(catalog.models, "Model", "models.py"),
};

rmSync(GENERATED, { recursive: true, force: true });
mkdirSync(GENERATED);
for (const [name, code] of Object.entries(modules)) writeFileSync(join(GENERATED, `${name}.py`), code);
// A build without Java has no jars, and `configure` then says so.
for (const name of COPIED.filter((file) => existsSync(join(root, "dist", file))))
  copyFileSync(join(root, "dist", name), join(GENERATED, name));
