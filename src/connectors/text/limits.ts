// How large a record and a sample may be.

/** In bytes of UTF-8. */
export const LONGEST_RECORD = 64 << 20;
export const MOST_CELLS = 1_000_000;

export const SMALLEST_SAMPLE_BYTES = 1024;
/** What a sample grows to, where its first size leaves a question open. */
export const LARGE_SAMPLE_BYTES = 16 << 20;
/** Of all files together. */
export const MOST_SAMPLE_BYTES = 256 << 20;
