// A result as a row, and the template by which a row becomes text. wasm/ is built from these constants too.

// The slots of a row. Each constant is the slot's byte offset, and also names it in a template.

/** Four doubles, which are whole numbers, or `NaN` for `null`. */
export const TS = 0;
export const START = 8;
export const END = 16;
export const NUMBER = 24;
/** Two entries, or 0 for `null`. */
export const LEFT = 32;
export const RIGHT = 36;
/** The address and the length of a JSON value. */
export const TEXT = 40;
export const ROW_TEMPLATE = 48;
export const ROW_BYTES = 56;

// What a template can write besides the slots.

/** The key of the left record, or else of the right. */
export const KEY = -1;
/** The left record, an object, ready for a further member: without its closing brace, and with any comma needed. */
export const OPEN_LEFT = -2;
/** It ends the template. */
export const NO_SLOT = -3;

/** A template is a list of steps. Each writes a text, given by its address and length, and then a slot. */
export const STEP_TEXT = 0;
export const STEP_SLOT = 8;
/** The sum of the flags below. */
export const STEP_FLAGS = 12;
export const STEP_BYTES = 16;

/** A record that is packed is written as a packed object, and not as JSON. */
export const STAYS_PACKED = 1;
/** The value's length is written before it, as in a packed object. */
export const HAS_LENGTH = 2;

/**
 * A table is given its results as JSON or, where their names are known, as packed objects. A packed object is this
 * byte, the id of its layout, and a value for each of the layout's names: its length, and JSON or a packed object.
 */
export const PACKED_MARK = 1;
/** Of an id, and of a length. */
export const WORD_BYTES = 4;

/** A layout has the address at which it ends, and then for each name the text that stands before its cell in JSON. */
export const LAYOUT_END = 0;
export const LAYOUT_LABELS = 4;

/** No time and window take more room. */
export const LONGEST_STAMP = 96;
