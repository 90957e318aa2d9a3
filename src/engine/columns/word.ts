/** What the high half of a 64-bit integer counts in. Alone here, because the bundler inlines only such constants. */
export const WORD = 0x1_0000_0000;
