// The command line and the worker threads start often, and loading their hundreds of modules one by one would take
// longer than most of their work. So each replaces its compiled entry with a bundle. The library stays as it is compiled.
import { build } from "esbuild";

export function bundlePrograms() {
  return build({
    entryPoints: ["src/cli/main.ts", "src/client/local/tasks/thread.ts"],
    outbase: "src",
    outdir: "dist",
    // Two folders down, where package-files.ts expects to be.
    chunkNames: "bundle/[name]-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    minifySyntax: true,
    mainFields: ["module", "main"],
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
    // These load only on demand, and a build with no Java has no message types.
    external: ["@grpc/*", "@bufbuild/*", "@observablehq/*", "linkedom"],
    plugins: [messageTypesApart],
  });
}

const messageTypesApart = {
  name: "message types apart",
  setup({ onResolve }) {
    onResolve({ filter: /\/generated\// }, ({ path }) => ({
      path: path.replace(/^.*\/generated\//, "../client/connect/generated/"),
      external: true,
    }));
  },
};
