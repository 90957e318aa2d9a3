import { unescape } from "node:querystring";

/** A series' class and labels, decoded. The labels are in the order of their names. */
export interface SeriesName {
  readonly className: string;
  readonly labels: readonly (readonly [name: string, value: string])[];
}

/** The server takes these from the token, whatever an update or a selector says. */
export const SERVER_LABELS = [".app", ".owner", ".producer"];

/** Escapes all but what the server itself leaves bare. */
export function escapeText(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString()).replace(
    /[~!'()]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

export function sortLabels(labels: Iterable<readonly [string, string]>): SeriesName["labels"] {
  return [...labels].sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
}

/** Reads `class{name=value,…}`, and passes over any attributes in further braces; undefined for other text. */
export function parseName(text: string): SeriesName | undefined {
  const [, className, list] = /^([^{\s]*)\{([^}]*)\}(?:\{[^}]*\})?$/.exec(text) ?? [];
  if (className === undefined) return undefined;
  const pairs = list!
    .split(",")
    .filter(Boolean)
    .map((pair) => pair.split("=", 2).map((part) => unescape(part)));
  return {
    className: unescape(className),
    labels: sortLabels(pairs.map(([name, value = ""]) => [name!, value] as const)),
  };
}

/** The name as an update takes it. Equal names give equal text. */
export function nameText({ className, labels }: SeriesName): string {
  return `${escapeText(className)}{${labels.map((pair) => pair.map(escapeText).join("=")).join()}}`;
}

export function labelValue({ labels }: SeriesName, label: string): string | undefined {
  return labels.find(([name]) => name === label)?.[1];
}
