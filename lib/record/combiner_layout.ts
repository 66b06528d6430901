// The combiner's table, as byte offsets. wasm/ is built from these constants too.

export const COMBINER_DICTIONARY = 0;
/** The address of its rows, how many there are, and the size of each. */
export const COMBINER_ROWS = 4;
export const COMBINER_ROW_COUNT = 8;
export const COMBINER_ROW_BYTES = 12;
/** How many bits of a row's number are its key's. The others are of its group. */
export const COMBINER_KEY_BITS = 16;
export const COMBINER_MEASURE_COUNT = 20;
export const COMBINER_MEASURES = 24;

/** While keys are fewer than this, each has several rows, as shuffled input goes back and forth between groups. */
export const SHARED_ROWS = 65536;

/** A measure: one of the folds below, where its column lies in an entry, and whether it has left a value out since that was last seen to. */
export const MEASURE_FOLD = 0;
export const MEASURE_COLUMN = 4;
export const MEASURE_DECLINED = 8;
export const MEASURE_BYTES = 12;

export const FOLD_SUM = 0;
export const FOLD_MIN = 1;
export const FOLD_MAX = 2;
export const FOLD_NONE = 3;

/** A row starts with two words: the serial of its group or 0, and its count of records. */
export const ROW_GROUP = 0;
export const ROW_RECORDS = 4;
export const ROW_FIGURES = 8;

/** Then for each measure a double and two words: `FIGURE_COUNT` amounts come to these units × 10^−scale. */
export const FIGURE_UNITS = 0;
export const FIGURE_SCALE = 8;
export const FIGURE_COUNT = 12;
export const FIGURE_BYTES = 16;

/**
 * Records are queued as items, whose spare word is the serial of their group. In the place of its position, an item that
 * the table could not take all of gets its row, or -1 if it has none.
 */
export const ITEM_ROW = 0;
