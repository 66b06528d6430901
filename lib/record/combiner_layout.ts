// The combiner's table, as byte offsets. wasm/ is built from these constants too.

export const COMBINER_DICTIONARY = 0;
export const COMBINER_MEASURE_COUNT = 4;
export const COMBINER_MEASURES = 8;

/** A measure: one of the folds below, where its column lies in an entry, and whether it has left a value out since that was last seen to. */
export const MEASURE_FOLD = 0;
export const MEASURE_COLUMN = 4;
export const MEASURE_DECLINED = 8;
export const MEASURE_BYTES = 12;

export const FOLD_SUM = 0;
export const FOLD_MIN = 1;
export const FOLD_MAX = 2;
export const FOLD_NONE = 3;

/** A row is the dictionary's copy of a key, under a hash that has its group in it too. Its room starts with a count. */
export const ROW_RECORDS = 12;
export const ROW_FIGURES = 16;

/** Then for each measure a double and two words: `FIGURE_COUNT` amounts come to these units × 10^−scale. */
export const FIGURE_UNITS = 0;
export const FIGURE_SCALE = 8;
export const FIGURE_COUNT = 12;
export const FIGURE_BYTES = 16;

/**
 * Records are queued as items, whose spare word is the serial of their group. In the place of its position, an item that
 * the table could not take all of gets its row, or 0 if it has none.
 */
export const ITEM_ROW = 0;
