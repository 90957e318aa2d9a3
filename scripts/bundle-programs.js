// Loading our hundreds of modules one by one takes longer than most small queries. So the three entries through which a
// process starts are replaced by bundles: the command line, the worker thread and the library.
import { build } from "esbuild";

/** These load only on demand. */
const ON_DEMAND = ["@grpc/*", "@bufbuild/*", "@observablehq/*", "linkedom"];

/** The Connect message types stay as they are compiled, since a build with no Java has none. */
const messageTypesApart = {
  name: "message types apart",
  setup({ onResolve }) {
    onResolve({ filter: /\/generated\// }, ({ path }) => ({
      path: path.replace(/^.*\/generated\//, "../client/connect/generated/"),
      external: true,
    }));
  },
};

function bundle(entryPoints, external) {
  return build({
    entryPoints,
    outbase: "src",
    outdir: "dist",
    // Two folders down, where package-files.ts expects to be.
    chunkNames: "bundle/[name]-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    // Inlines the constants that the kernels use.
    minifySyntax: true,
    mainFields: ["module", "main"],
    // For the CommonJS packages among the dependencies.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
    external: [...ON_DEMAND, ...external],
    plugins: [messageTypesApart],
  });
}

export async function bundlePrograms() {
  await bundle(["src/cli/main.ts", "src/client/local/tasks/thread.ts"], []);
  // A program's own Arrow must be the one whose tables it is given.
  await bundle(["src/client/index.ts"], ["apache-arrow"]);
}
