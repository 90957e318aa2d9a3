// The bytes that the scanners of text look for.

export const LINE_FEED = 10;
export const RETURN = 13;
export const CTRL_Z = 26;
export const SPACE = 32;
export const QUOTE = 34;
export const HASH = 35;
export const APOSTROPHE = 39;
export const PLUS = 43;
export const COMMA = 44;
export const MINUS = 45;
export const POINT = 46;
export const SLASH = 47;
export const ZERO = 48;
export const COLON = 58;
export const EQUALS = 61;
export const CAPITAL_T = 84;
export const CAPITAL_Z = 90;
export const CLOSING_BRACE = 125;
