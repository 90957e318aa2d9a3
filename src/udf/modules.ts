import { createRequire } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { BuildFailure, buildSync } from "esbuild";
import { SparkflintError } from "../engine/errors.js";
import type { Item, Reference } from "./parcel.js";
import { runModule } from "./unpack.js";

const bundles = new WeakMap<object, { file: string; code: string }>();
const exported = new WeakMap<object, { module: object; name: string }>();

/** Bundles a module with its imports, and runs the bundle. The result and its exports travel as that bundle. */
export function loadBundled(location: string | URL): object {
  const file = String(location).startsWith("file:") ? fileURLToPath(location) : resolve(String(location));
  const code = bundle(file);
  const module = runModule(file, code);
  bundles.set(module, { file, code });
  for (const [name, value] of Object.entries<unknown>({ ...module }))
    if (Object(value) === value) exported.set(value as object, { module, name });
  return module;
}

/** The item for a bundled module or one of its exports. */
export function bundledItemOf(value: object, referenceTo: (module: object) => Reference): Item | undefined {
  const [own, member] = [bundles.get(value), exported.get(value)];
  if (own) return { kind: "module", ...own };
  return member && { kind: "export", module: referenceTo(member.module), name: member.name };
}

function bundle(file: string): string {
  // Loaded only here, as most programs never bundle.
  const esbuild = createRequire(import.meta.url)("esbuild") as { buildSync: typeof buildSync };
  try {
    const options = {
      bundle: true,
      write: false,
      platform: "node",
      target: "node20",
      format: "cjs",
      logLevel: "silent",
    } as const;
    return esbuild.buildSync({ entryPoints: [file], ...options }).outputFiles[0]!.text;
  } catch (cause) {
    const [first] = (cause as Partial<BuildFailure>).errors ?? [];
    const place = first?.location ? ` (${first.location.file}:${first.location.line})` : "";
    throw new SparkflintError(
      "CANNOT_TRAVEL",
      `Cannot bundle ${file}: ${first?.text ?? String(cause)}${place}. Check the path and its imports; native add-ons cannot be bundled.`,
      { cause },
    );
  }
}
