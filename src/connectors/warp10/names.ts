/** A series' class and labels, decoded. The labels are in the order of their names. */
export interface SeriesName {
  readonly className: string;
  readonly labels: readonly (readonly [name: string, value: string])[];
}

/** Escapes all but what the server itself leaves bare. */
export function escapeText(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString()).replace(
    /[~!'()]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

export function inOrder(labels: Iterable<readonly [string, string]>): SeriesName["labels"] {
  return [...labels].sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
}

/** Reads `class{name=value,…}`; undefined for other text. */
export function parseName(text: string): SeriesName | undefined {
  const [, className, list] = /^([^{\s]*)\{([^}]*)\}(?:\{[^}]*\})?$/.exec(text) ?? [];
  if (className === undefined) return undefined;
  const pairs = list!
    .split(",")
    .filter(Boolean)
    .map((pair) => pair.split("=", 2).map(decodeURIComponent));
  return {
    className: decodeURIComponent(className),
    labels: inOrder(pairs.map(([name, value = ""]) => [name!, value] as const)),
  };
}

/** One text for one series, as an update takes it. */
export function nameText({ className, labels }: SeriesName): string {
  return `${escapeText(className)}{${labels.map((pair) => pair.map(escapeText).join("=")).join()}}`;
}

/** The narrowest selector for a series. It still matches those that have further labels. */
export function selectorOf({ className, labels }: SeriesName): string {
  // `k=` would ask for the label to be absent.
  const conditions = labels
    .filter(([name]) => name !== ".app")
    .map(([name, value]) => `${escapeText(name)}${value === "" ? "~" : "="}${escapeText(value)}`);
  return `=${escapeText(className)}{${conditions.join()}}`;
}
