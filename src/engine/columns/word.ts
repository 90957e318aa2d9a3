/** 2^32, the unit of a 64-bit integer's high word. The bundler inlines a constant only from a file with no imports. */
export const WORD = 0x1_0000_0000;
