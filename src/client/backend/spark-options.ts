import type { TextOptions } from "./nodes.js";

/** Spark ignores the case of an option's name, and of two that differ only so it takes either. */
export function withDefaults(defaults: TextOptions, given: TextOptions): TextOptions {
  const names = Object.keys(given).map((name) => name.toLowerCase());
  const missing = Object.entries(defaults).filter(([name]) => !names.includes(name.toLowerCase()));
  return { ...Object.fromEntries(missing), ...given };
}
