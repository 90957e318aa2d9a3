// The limits on streams that several operators share.
import { msg, option, type Wording } from "../wording.js";
import type { OperatorDeclaration, StreamLimit } from "./operator.js";

const ON_A_BATCH = "Write the stream to files, and run it on those.";

export const NEEDS_THE_END: StreamLimit = {
  reason: "Its result depends on the whole series, and a stream has no end.",
  cure: ON_A_BATCH,
};

export const GIVES_ANY_TIMES: StreamLimit = {
  reason: "Its rows may have any times, so none is ever known to be the next.",
  cure: ON_A_BATCH,
};

export const NEEDS_THE_LAST_ROW: StreamLimit = {
  reason: "Its grid ends with each key's last row, and the next one may come at any time.",
  cure: "Use resample, or join the stream to a clock with asofJoin.",
};

export const BY_A_CLOCK: StreamLimit = {
  reason: "An interval ends with the clock's next tick, however late that comes.",
  cure: "Use resample.",
};

export const COUNTS_LATER_ROWS: StreamLimit = {
  when: "with a window of future rows",
  reason: "A key's next rows may come at any time.",
  cure: "Give it a window of time.",
};

/** For an operator that looks for a later row until the option `limit` ends the search. */
export function searchesAhead(when: Wording, limit: string): StreamLimit {
  return {
    when: msg`${when} and no ${option(limit)}`,
    reason: "The row that it looks for may come at any time.",
    cure: msg`Set ${option(limit)}.`,
  };
}

export function endsWithARun(run: string): StreamLimit {
  return {
    reason: `A ${run} may go on for any time, and holds back all later ones.`,
    cure: "Use resample, or timeInState.",
  };
}

export function isNeverOnStreams({ streamLimit }: OperatorDeclaration): boolean {
  return streamLimit !== undefined && streamLimit.when === undefined;
}
