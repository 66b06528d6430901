// The fixed limits.

export const MAX_NESTING = 512;
export const MAX_WINDOWS_PER_RECORD = 100_000;
export const MAX_CLIENTS = 1024;
/** Of one input. Each of them can have 2^33 records. */
export const MAX_PARTS = 2 ** 20;
/** Of one topic. Each can be read for 2^41 messages. */
export const MAX_PARTITIONS = 2 ** 12;
/** The range of a JavaScript date, in ms either side of 1970. Whole milliseconds are exact within it. */
export const MAX_TIME = 8.64e15;
/** Times near 1970 are small demo values, which their owner knows as plain numbers. */
export const LARGEST_PLAIN_TIME = 1e9;
/** How often one key's timers may set new ones once the inputs have ended. */
export const MAX_TIMERS_AFTER_END = 100_000;
/** One side of a cogroup result is put together in memory, however much of it had been spilled. */
export const MAX_GROUP_SIDE = 2_000_000;
/** A double holds any whole number of so many digits. */
export const MOST_EXACT_DIGITS = 15;
