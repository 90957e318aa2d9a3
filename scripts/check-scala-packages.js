// Fails if the bridge's Scala packages depend on each other in a cycle, through imports or qualified names.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

const SOURCES = process.argv[2] ?? fileURLToPath(new URL("../jvm-bridge/src/main", import.meta.url));
// A class that a comment or a string names is no dependency.
const COMMENT_OR_STRING = /\/\*[^]*?\*\/|\/\/.*|"""[^]*?"""+|'\\?.'|"(?:\\.|[^"\\\n])*"/g;
const QUALIFIED_NAME = /\w+(?:\.\w+)+|\w+(?=\.\{)/g;

function readSource(path) {
  const code = readFileSync(path, "utf8").replace(COMMENT_OR_STRING, " ");
  const clauses = [...code.matchAll(/^package (?!object )([\w.]+)/gm)];
  // A second clause would bring the outer package's names into scope, with no import to show it.
  if (clauses.length !== 1) throw new Error(`${path} must have exactly one package clause.`);
  const [clause, name] = clauses[0];
  return { file: basename(path), name, mentions: code.replace(clause, "").match(QUALIFIED_NAME) ?? [] };
}

/** For each package, the others that it uses, each with the files that do so. */
function dependencies(sources) {
  const graph = new Map(sources.map(({ name }) => [name, new Map()]));
  const innermostFirst = [...graph.keys()].sort((left, right) => right.length - left.length);
  for (const { file, name, mentions } of sources) {
    const uses = graph.get(name);
    for (const mention of mentions) {
      const used = innermostFirst.find((candidate) => `${mention}.`.startsWith(`${candidate}.`));
      if (used && used !== name) uses.set(used, (uses.get(used) ?? new Set()).add(file));
    }
  }
  return graph;
}

/** The packages on a shortest way from `start` back to itself, or nothing if there is no such way. */
function shortestCycle(graph, start) {
  const paths = [[start]];
  const seen = new Set();
  for (const path of paths) {
    for (const next of graph.get(path.at(-1)).keys()) {
      if (next === start) return path;
      if (!seen.has(next)) paths.push([...path, next]);
      seen.add(next);
    }
  }
  return undefined;
}

function describe(graph, cycle) {
  const steps = cycle.map((from, index) => {
    const to = cycle[(index + 1) % cycle.length];
    return `  ${from} uses ${to} in ${[...graph.get(from).get(to)].join(", ")}`;
  });
  return ["A cycle between Scala packages:", ...steps.sort()].join("\n");
}

const paths = readdirSync(SOURCES, { recursive: true }).filter((path) => path.endsWith(".scala"));
const graph = dependencies(paths.map((path) => readSource(join(SOURCES, path))));
const cycles = [...graph.keys()].map((name) => shortestCycle(graph, name)).filter(Boolean);
for (const report of new Set(cycles.map((cycle) => describe(graph, cycle)))) console.error(report);
if (cycles.length > 0) {
  console.error("Move what both sides need into a package that uses neither.");
  process.exit(1);
}
