export function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
}

/** The one of `known` that a name from SQL means, whatever its letter case and underscores; else the name itself. */
export function spelledAs(name: string, known: readonly string[]): string {
  const plain = (text: string): string => text.replaceAll("_", "").toLowerCase();
  return known.find((candidate) => plain(candidate) === plain(name)) ?? name;
}
