import { distance } from "fastest-levenshtein";
import { quote } from "./errors.js";

/** The candidate that takes the fewest edits, whatever the case and the underscores. Of equals, the first. */
export function nearestName(name: string, candidates: readonly string[]): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[_\s-]/g, "");
  const edits = candidates.map((candidate) => distance(plain(name), plain(candidate)));
  return candidates[edits.indexOf(edits.reduce((a, b) => Math.min(a, b), Infinity))];
}

/** A sentence that offers it, after a space. Empty where there are no candidates. */
export function didYouMean(name: string, candidates: readonly string[]): string {
  const nearest = nearestName(name, candidates);
  return nearest === undefined ? "" : ` Did you mean ${quote(nearest)}?`;
}
