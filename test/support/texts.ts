/** Columns of text that a reader of CSV could take for something else. */
export const AWKWARD_TEXTS = [
  ..."12 007 0 -5 +5 (5) 5- .5 1e5 true inf NA None - 2024-01-01 =1+1".split(" ").map((text) => [text]),
  ...["", " a", "a ", "\ta", "a\n", "\u00a0a\u00a0", "\u00a012", 'a "b", c'].map((text) => [text, "b"]),
  ["1", "2", "3", "4", "5", "6", "7", "8", "9", "ten", "a,b"],
];
