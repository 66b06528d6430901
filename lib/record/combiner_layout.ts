// The combiner's table, as byte offsets. wasm/ is built from these constants too.

export const COMBINER_DICTIONARY = 0;
export const COMBINER_MEASURE_COUNT = 4;
/** The address of a list of the values that rows have left out, and its end. */
export const COMBINER_DECLINED = 8;
export const COMBINER_DECLINED_END = 12;
/** The address of the groups that it has been told of. */
export const COMBINER_GROUPS = 16;
/** Addresses in the room for the rows' first records: where the next goes, and where that room ends. */
export const COMBINER_FIRSTS_END = 20;
export const COMBINER_FIRSTS_LIMIT = 24;
export const COMBINER_MEASURES = 28;

/** A first record is an entry without text or columns. In the place of its links it has its row, and its group's serial. */
export const FIRST_ROW = 16;
export const FIRST_GROUP = 20;

/** Each lies in the place that its position hashes to. It has three doubles, and a serial that is 0 if the place is free. */
export const GROUP_POSITION = 0;
export const GROUP_FROM = 8;
export const GROUP_TO = 16;
export const GROUP_SERIAL = 24;
export const GROUP_BYTES = 32;
export const GROUP_PLACE_BITS = 12;

/** Such a value: its entry, the row that has counted that, and its measure's index. */
export const DECLINED_ENTRY = 0;
export const DECLINED_ROW = 4;
export const DECLINED_MEASURE = 8;
export const DECLINED_BYTES = 12;

/** A measure: one of the folds below, and where its column lies in an entry. */
export const MEASURE_FOLD = 0;
export const MEASURE_COLUMN = 4;
export const MEASURE_BYTES = 8;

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

/** Records come as items, whose spare word gets the serial of their group. A likely row takes the place of the position. */
export const ITEM_ROW = 0;
