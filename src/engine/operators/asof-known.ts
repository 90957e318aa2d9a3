import { groupRows } from "../columns/groups.js";
import { invertPermutation } from "../columns/take.js";
import { PositionSet } from "../joins/position-set.js";
import { factsOf, historyOf } from "../joins/revisions.js";
import { timesIn } from "../joins/time-words.js";
import { chooseMatches, type Matcher, matchLatestPassed, type MatchRule, type Side } from "./asof-match.js";

/**
 * Matches each left row among the revisions that were current at its time. It replays the right rows in the order in
 * which they became `known`, and keeps the current ones in a set, by key and time. A left row starts from the match
 * that it would have if every row existed, and takes the nearest member from there.
 */
export function knownMatcher(
  left: Side,
  right: Side,
  keyCount: number,
  rule: MatchRule,
  known: BigInt64Array,
): Matcher {
  const { learned, superseded } = historyOf(factsOf(timesIn(right.times), right.keys, keyCount), known);
  const { positions, starts } = groupRows(right.keys, keyCount);
  const rowAt = invertPermutation(positions);
  const [leftTimes, leftKeys] = [timesIn(left.times), left.keys];

  function nearestCurrent(step: 1 | -1, eligible: Uint8Array | undefined): Int32Array {
    const matches = matchLatestPassed(left, right, keyCount, step, rule);
    const current = new PositionSet(positions.length);
    for (let row = 0, next = 0; row < matches.length; row++) {
      for (; next < learned.length && known[learned[next]!]! <= leftTimes[row]!; next++) {
        if (superseded[next]! >= 0) current.delete(positions[superseded[next]!]!);
        if (!eligible || eligible[learned[next]!] !== 0) current.add(positions[learned[next]!]!);
      }
      if (matches[row]! < 0) continue;
      const from = positions[matches[row]!]!;
      const found = step > 0 ? current.atOrBefore(from) : current.atOrAfter(from);
      const key = leftKeys[row]!;
      matches[row] = found >= starts[key]! && found < starts[key + 1]! ? rowAt[found]! : -1;
    }
    return matches;
  }

  return (eligible) => chooseMatches(left, right, rule, (step) => nearestCurrent(step, eligible));
}
