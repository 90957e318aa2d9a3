// How large a record and a cell may be.

export const LONGEST_RECORD = 64 << 20;
export const MOST_CELLS = 1_000_000;
/** In characters. A longer cell can be text, but no time, and no number but a plain one. */
export const LONGEST_VALUE = 10_000;
