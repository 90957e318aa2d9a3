// Builds the worker's bundle, the bridge's jars, the Connect message types and dist/, each only when its inputs changed.
// Then it fills in the Python package. With no Java it builds what needs no Spark.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { tsImport } from "tsx/esm/api";
import { bundlePrograms } from "./bundle-programs.js";
import { HOW_TO_GET_SPARK, obstacleToBuilding } from "./java.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const TARGET = "jvm-bridge/target";
const GENERATED = "src/client/connect/generated";
const DEADLINE_MILLIS = 20 * 60_000;
const { version } = JSON.parse(readFileSync("package.json", "utf8"));

if (/<version>(.*?)</.exec(readFileSync("jvm-bridge/pom.xml", "utf8"))[1] !== version)
  throw new Error(`jvm-bridge/pom.xml must have the version of package.json, ${version}.`);

function filesUnder(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/** Gives what has kept it from being built, if `obstacle` finds something. */
async function step(name, inputs, output, make, obstacle = () => undefined) {
  const hash = createHash("sha256");
  for (const file of [...inputs, "package.json", "scripts/build.js"].flatMap(filesUnder))
    hash.update(file).update(readFileSync(file));
  const digest = hash.digest("hex");
  const stamp = join(TARGET, "stamps", name);
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return undefined;
  const found = obstacle();
  if (found) return found;
  console.error(`sparkflint: building the ${name}`);
  rmSync(stamp, { force: true });
  await make();
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, digest);
  return undefined;
}

function run(command, args, options = {}) {
  const { status, error, stdout, stderr } = spawnSync(command, args, {
    encoding: "utf8",
    timeout: DEADLINE_MILLIS,
    ...options,
  });
  if (status === 0) return;
  console.error(`${stdout ?? ""}${stderr ?? ""}\nsparkflint: ${command} failed${error ? `: ${error.message}` : ""}.`);
  process.exit(1);
}

function maven(...args) {
  run("mvn", ["-B", "--no-transfer-progress", "-f", "jvm-bridge/pom.xml", ...args], {
    shell: process.platform === "win32",
  });
}

function script(name, path) {
  return join(dirname(createRequire(import.meta.url).resolve(`${name}/package.json`)), path);
}

const bundle = `${TARGET}/bundle/sparkflint/worker.cjs`;
await step("worker", ["src/engine", "src/udf", "src/connectors"], bundle, () =>
  build({
    entryPoints: ["src/udf/worker/main.ts"],
    outfile: bundle,
    bundle: true,
    platform: "node",
    target: "node20",
    // Inlines the constants that the kernels use.
    minifySyntax: true,
    define: { SPARKFLINT_VERSION: JSON.stringify(version) },
    mainFields: ["module", "main"],
  }),
);

const functions = `${TARGET}/bundle/sparkflint/functions.json`;
await step("list of SQL functions", ["src/engine", "src/connectors"], functions, async () => {
  const { sqlFunctions } = await tsImport("../src/engine/sql/catalog.ts", import.meta.url);
  const { connectorFunctions } = await tsImport("../src/connectors/index.ts", import.meta.url);
  const all = [...sqlFunctions(), ...connectorFunctions()];
  writeFileSync(
    functions,
    JSON.stringify(all.map(({ name, usage, connector }) => ({ name, usage, isConnector: Boolean(connector) }))),
  );
});

/** One for each line of Spark, from the same sources. */
const JARS = [
  { suffix: "", folder: TARGET, file: "sparkflint.jar", profile: [] },
  {
    suffix: " for Spark 3.5",
    folder: `${TARGET}/spark-3.5`,
    file: "sparkflint-spark-3.5.jar",
    profile: ["-P", "spark-3.5"],
  },
];

let obstacle;
for (const { suffix, folder, file, profile } of JARS) {
  obstacle ??= await step(
    `bridge${suffix}`,
    ["jvm-bridge/pom.xml", "jvm-bridge/src/main"],
    `${folder}/classes/sparkflint/Bootstrap.class`,
    () => {
      // With the classes go the compiler's time stamps, or it would find nothing to do.
      mkdirSync(folder, { recursive: true });
      for (const name of readdirSync(folder).filter((entry) => entry.startsWith("classes")))
        rmSync(join(folder, name), { recursive: true });
      maven(...profile, "compile");
    },
    obstacleToBuilding,
  );

  obstacle ??= await step(
    `jar${suffix}`,
    [`${TARGET}/stamps/bridge${suffix}`, bundle, functions, "spark-conf/settings.json"],
    `${folder}/${file}`,
    () => maven(...profile, "resources:resources", "jar:jar"),
    obstacleToBuilding,
  );
}

obstacle ??= await step("protocol", [`${TARGET}/proto`], GENERATED, () => {
  const plugin = {
    local: [process.execPath, script("@bufbuild/protoc-gen-es", "bin/protoc-gen-es")],
    out: GENERATED,
    opt: ["target=ts", "import_extension=js"],
  };
  const template = JSON.stringify({ version: "v2", clean: true, plugins: [plugin] });
  run(process.execPath, [script("@bufbuild/buf", "bin/buf"), "generate", `${TARGET}/proto`, "--template", template]);
});

// The message types are made from files that Maven unpacks. Without them the compiler cannot check the code that talks
// to Spark. That code is loaded only by connect(), which then says what is missing.
if (obstacle) rmSync(GENERATED, { recursive: true, force: true });

await step("library", ["src", "tsconfig.json", "tsconfig.build.json", "scripts/bundle-programs.js"], "dist", () => {
  rmSync("dist", { recursive: true, force: true });
  run(process.execPath, [
    script("typescript", "bin/tsc"),
    "-p",
    "tsconfig.build.json",
    ...(obstacle ? ["--noCheck"] : []),
  ]);
  return bundlePrograms();
});

chmodSync("dist/cli/main.js", 0o755);
if (obstacle) {
  console.error(
    `sparkflint: the bridge to Spark was not built, since ${obstacle}. local() and the command line work without it. ${HOW_TO_GET_SPARK}`,
  );
} else for (const { folder, file } of JARS) copyFileSync(`${folder}/${file}`, `dist/${file}`);

const { catalog } = await import("../dist/client/catalog/catalog.js");
writeFileSync("dist/catalog.json", `${JSON.stringify(catalog, null, 2)}\n`);
await import("./build-python.js");
