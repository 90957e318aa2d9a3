export function example(commandLine: string): string {
  return `\nExample:\n  sparkflint ${commandLine}`;
}
