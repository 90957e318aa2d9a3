import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type * as Esbuild from "esbuild";
import { SparkflintError } from "../../engine/errors.js";
import { transpile } from "./function-modules.js";
import type { Item, Reference } from "./parcel.js";
import { runModule } from "./unpack.js";

// What `loadBundled` has made, so that `pack` knows it again wherever the user's code holds it. These are tags on the objects
// themselves, and go with them; a property would not do, as an export may be frozen.
const bundles = new WeakMap<object, { file: string; code: string }>();
const exported = new WeakMap<object, { module: object; name: string }>();

/** Bundles a module with its imports, and runs the bundle. The result and its exports travel as that bundle. */
export function loadBundled(location: string | URL): object {
  const { file, code } = bundleModule(location);
  const module = runModule(file, code);
  bundles.set(module, { file, code });
  for (const [name, value] of Object.entries<unknown>({ ...module }))
    if (Object(value) === value) exported.set(value as object, { module, name });
  return module;
}

/** The item for a bundled module or one of its exports. */
export function bundledItem(value: object, referenceTo: (module: object) => Reference): Item | undefined {
  const [bundled, member] = [bundles.get(value), exported.get(value)];
  if (bundled) return { kind: "module", ...bundled };
  return member && { kind: "export", module: referenceTo(member.module), name: member.name };
}

/** A module as CommonJS that requires only Node's own modules and sparkflint. */
export function bundleModule(location: string | URL): { file: string; code: string } {
  const named = String(location).startsWith("file:") ? fileURLToPath(location) : resolve(String(location));
  // A submitted job finds what --files brought in a folder of Spark's.
  const sent = resolve(process.env.SPARKFLINT_FILES ?? "", basename(named));
  const file = process.env.SPARKFLINT_FILES && !existsSync(named) && existsSync(sent) ? sent : named;
  // Nor does a submitted job have esbuild, which is a native program. A single file can do without it.
  if (!findEsbuild() && existsSync(file)) return { file, code: transpile(file, readFileSync(file, "utf8")) };
  return { file, code: bundle(file, { format: "cjs", external: ["sparkflint"] }) };
}

export function bundle(file: string, options: Esbuild.BuildOptions): string {
  try {
    const esbuild = findEsbuild();
    if (!esbuild) throw new Error("there is no such file");
    const common = { entryPoints: [file], bundle: true, platform: "node", target: "node20", logLevel: "silent" };
    return esbuild.buildSync({ ...(common as Esbuild.BuildOptions), ...options, write: false }).outputFiles[0]!.text;
  } catch (cause) {
    const [first] = (cause as Partial<Esbuild.BuildFailure>).errors ?? [];
    const place = first?.location ? ` (${first.location.file}:${first.location.line})` : "";
    throw new SparkflintError(
      "CANNOT_TRAVEL",
      `Cannot bundle ${file}: ${first?.text ?? (cause as Error).message}${place}. Check the path and its imports; native add-ons cannot be bundled.`,
      { cause },
    );
  }
}

/** Loaded only on demand, as most programs never bundle. */
function findEsbuild(): typeof Esbuild | undefined {
  try {
    return createRequire(process.env.SPARKFLINT_PACKAGE ?? import.meta.url)("esbuild") as typeof Esbuild;
  } catch {
    return undefined;
  }
}
