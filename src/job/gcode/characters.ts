const code = (character: string): number => character.charCodeAt(0);

export const TAB = code('\t');
export const LF = code('\n');
export const CR = code('\r');
export const SPACE = code(' ');
export const HASH = code('#');
export const DOLLAR = code('$');
export const QUESTION = code('?');
export const PERCENT = code('%');
export const OPEN_COMMENT = code('(');
export const CLOSE_COMMENT = code(')');
export const STAR = code('*');
export const PLUS = code('+');
export const COMMA = code(',');
export const MINUS = code('-');
export const POINT = code('.');
export const SLASH = code('/');
export const ZERO = code('0');
export const COLON = code(':');
export const SEMICOLON = code(';');
export const OPEN_NAME = code('<');
export const EQUALS = code('=');
export const CLOSE_NAME = code('>');
export const OPEN_BRACKET = code('[');
export const CLOSE_BRACKET = code(']');

/** A letter is its place in the alphabet. X, Y and Z follow each other, and so do I, J and K. */
// biome-ignore format: the alphabet reads best in a row
export const [A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P, Q, R, S, T, U, V, W, X, Y, Z] = Array(26).keys();

export const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;
export const isLetter = (byte: number): boolean => (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
export const isLineEnd = (byte: number): boolean => byte === LF || byte === CR;

/** The letter that a byte spells in either case. */
export const letterOf = (byte: number): number => (byte | 0x20) - 0x61;
export const nameOf = (letter: number): string => String.fromCharCode(0x41 + letter);

/** A set of letters, with one bit to each. */
export const setOf = (...letters: number[]): number => letters.reduce((set, letter) => set | (1 << letter), 0);
