// Byte offsets in a plan and a row. lib/record/scan/layout.ts explains them.

export const PLAN_MAX_RECORD: usize = 0;
export const PLAN_KEY_COUNT: usize = 4;
export const PLAN_TIME_MODE: usize = 8;
export const PLAN_TIME_SHIFT: usize = 12;
export const PLAN_SECRET: usize = 16;
export const PLAN_NAMES: usize = 24;

export const TIME_NONE = 0;
export const TIME_SPELLED_ONLY = 1;
export const TIME_UTC = 3;
export const UNKNOWN_UNIT = 99;

export const ROW_TIME: usize = 0;
export const ROW_STATUS: usize = 8;
export const ROW_START: usize = 12;
export const ROW_END: usize = 16;
export const ROW_HASH: usize = 20;
export const ROW_FIELDS: usize = 24;

export const DONE = 0;
export const TIME_SPELLED = 1;
export const DECLINED = 2;

/** A name of a plan, or a field of a row: two words. */
export const PAIR: usize = 8;
