// A chain is run from its JavaScript text, so what a failure prints is exactly what ran.

export interface Code {
  readonly code: string;
}

/** A value as JavaScript. Whatever has a `code` stands for that, and undefined options are left out. */
export function literal(value: unknown): string {
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if ("code" in value) return (value as Code).code;
  const given = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{ ${given.map(([name, item]) => `${name}: ${literal(item)}`).join(", ")} }`;
}

export function call(receiver: Code | string, method: string, ...args: unknown[]): string {
  return `${typeof receiver === "string" ? receiver : receiver.code}.${method}(${args.map(literal).join(", ")})`;
}

export function durationText(nanoseconds: bigint | undefined): string | undefined {
  return nanoseconds === undefined ? undefined : `${nanoseconds}ns`;
}

/** For an expression that starts a new plan, which would otherwise have one range. */
export function inRanges(code: string): string {
  return `${code}.repartition(ranges)`;
}
