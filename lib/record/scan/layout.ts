// What the scanners are told and what they report, as byte offsets. wasm/ is built from these constants too.

/** A plan says what to look for in one input. */
export const PLAN_MAX_RECORD = 0;
export const PLAN_INPUT = 4;
export const PLAN_KEY_COUNT = 8;
export const PLAN_COLUMN_COUNT = 12;
export const PLAN_HAS_TIME = 16;
/** The address of texts: the names below, and the paths of the keys, of the columns and of the time. */
export const PLAN_PATHS = 20;
/** Set in a first pass, which needs no entry for a line whose time could be read. */
export const PLAN_TIMES_ONLY = 24;
/** The address of the offsets of a zone that is not UTC, or 0. */
export const PLAN_DAY_OFFSETS = 28;
/**
 * For loose keys, the address of a bit for each three letters, which says whether an amount may start with them. Its
 * index has the lowest five bits of each.
 */
export const PLAN_AMOUNT_OPENINGS = 32;
/** For --filter and --set within the scan, the address of a text that lib/expression/scanned_steps.ts reads. Or 0. */
export const PLAN_STEPS = 36;
/** How many members they read or set, which are listed by their exact names. Those that are set come first. */
export const PLAN_NAME_COUNT = 40;
export const PLAN_SET_COUNT = 44;
/** Addresses: of a text `"name":` for each that is set, and of a word for each path, which of those it is or -1. */
export const PLAN_SET_LABELS = 48;
export const PLAN_FIELD_SETS = 52;
/** The address of a byte for each column, which is 1 if that is for a member of exactly its name, and not for a field. */
export const PLAN_MEMBER_COLUMNS = 56;
export const PLAN_BYTES = 60;

/** Times in other spellings are left to the caller. */
export const READS_NUMBERS = 1;
export const READS_ISO = 2;

/** A template starts with a time whose own digits are zero bytes. Then comes its length, as a byte. */
export const TEMPLATE_LENGTH = 48;
/** Two bytes each: where the year, month, day, hour, minute, second and fraction start and end. */
export const TEMPLATE_PLACES = 49;
/** Bytes: the month that it names or 0, and for AM and PM the hour at which they start, or -1. */
export const TEMPLATE_MONTH = 63;
export const TEMPLATE_HALF = 64;
/** Words: its offset in ms, and the address of the template to try next, or 0. */
export const TEMPLATE_OFFSET = 68;
export const TEMPLATE_NEXT = 72;
export const TEMPLATE_BYTES = 76;
/** In place of an offset. */
export const LOCAL_TIME = -1;

/** The zone's offset in ms on each local day from 1970 to 2099, plus the bias. 0 for one that is not known. */
export const OFFSET_DAYS = 47482;
export const OFFSET_BIAS = 100000000;
export const OFFSET_CHANGES = -1;

/** A list of texts has an address and a length for each. */
export const TEXT_ADDRESS = 0;
export const TEXT_SIZE = 4;
export const TEXT_STRIDE = 8;

/** The layout of a table, as `PlainTable` in lib/formats explains it. */
export const TABLE_DELIMITER = 0;
export const TABLE_CELL_COUNT = 4;
export const TABLE_REQUIRED_CELLS = 8;
export const TABLE_DIGIT_CELL = 12;
/** The address of the members of a row's record, where they end, and the length of a record whose cells are empty. */
export const TABLE_MEMBERS = 16;
export const TABLE_MEMBERS_END = 40;
export const TABLE_EMPTY_BYTES = 20;
export const TABLE_UNUSUAL_CELLS = 24;
export const TABLE_UNUSUAL_COUNT = 28;
/** A word for each field of the plan: the index of its cell, `NO_FIELD` or `UNSURE_FIELD`. */
export const TABLE_FIELD_CELLS = 32;
/** The address of the labels of totals: the first eight bytes of each, in lower case, in the slot that they hash to. */
export const TABLE_LABELS = 36;
/** If rows are packed where they can be, the id of their names in lib/record/layouts.ts, and otherwise 0. */
export const TABLE_LAYOUT = 44;
export const TABLE_BYTES = 48;

/** A member is a text, the JSON between the characters of the cell before it and its own, and the index of its cell. */
export const MEMBER_CELL = 8;
export const MEMBER_BYTES = 12;

/** It gives each of those labels a slot of its own. */
export const LABEL_MULTIPLIER = 0x1e3779b1;
export const LABEL_SLOT_BITS = 8;

export const NO_FIELD = -1;
export const UNSURE_FIELD = -2;

/** The scanners take lines in blocks. A list has a span, which is two addresses, for each line of a block. */
export const MOST_LINES = 64;
export const SPAN_BYTES = 8;
export const LIST_BYTES = 512;

export const MOST_FIELDS = 128;
export const MOST_CELLS = 4096;

/** The tasks lie side by side, after the memory's first segment. */
export const TASKS = 262144;
const SCAN_TASK_COUNT = 16;

/** A task is one text to scan. Any thread may claim it. */
export const TASK_STATE = 0;
export const TASK_SERIAL = 4;
export const TASK_PLAN = 8;
/** The address of a table's layout, and of a text that lib/formats/logs/line_transcoder.ts reads. 0 for lines of JSON. */
export const TASK_TABLE = 12;
export const TASK_LOG = 36;
/** The length of the text, which is whole lines, and how much of it has its rows so far. */
export const TASK_LENGTH = 16;
export const TASK_SCANNED = 20;
export const TASK_ROW_COUNT = 24;
/** While the text is still to be read or written: the address of a text that locates its file. And a double. */
export const TASK_FILE = 28;
export const TASK_FILE_POSITION = 40;
/** The sum of the `READS_` flags. */
export const TASK_TIME_SPELLINGS = 48;
/** The power of ten that turns a numeric time into milliseconds. */
export const TASK_TIME_SHIFT = 52;
/** Bit n is set if a time may be a number with n digits before its point. */
export const TASK_TIME_LENGTHS = 56;
/** The address of the first template for times that are not plain ISO 8601, or 0. */
export const TASK_TEMPLATE = 60;
/** Room for entries: pairs of a start and an end. The scanner moves each start past what it has used. */
export const TASK_SPACE_COUNT = 32;
export const TASK_SPACES = 64;
export const MOST_SPACES = 16;
/** The scanner's own lists. */
export const TASK_SCRATCH = 256;
/** The text lies here. */
export const TASK_SLOT = 196608;
/** With room for a text of nothing but newlines. Memory that is not touched costs nothing. */
export const TASK_ROWS = 462848;
/** For one block: the JSON of a log's lines, and the lists and the JSON of the values that --set has computed. */
export const TASK_JSON = 4661248;
export const JSON_BYTES = 262144;
export const TASK_VALUES = 4923392;
export const VALUES_BYTES = 258048;
export const TASK_BYTES = 5185536;

/** Two further tasks are of other kinds. One splices results: its words say from what and where to, and then where they end. */
export const SPLICE_TASK = TASKS + SCAN_TASK_COUNT * TASK_BYTES;
export const TASK_SPLICES = 8;
export const TASK_SPLICES_END = 12;
export const TASK_OUTPUT = 20;
/** The other writes `TASK_LENGTH` bytes from `TASK_OUTPUT` to its file. */
export const WRITE_TASK = SPLICE_TASK + TASK_SCRATCH;
export const TASKS_END = WRITE_TASK + TASK_SCRATCH;

/** Small enough for a text to stay in a core's own cache. */
export const SLOT_BYTES = 262144;

/** The scanner writes a row for each line. */
export const ROW_TIME = 0;
/** 0 if the line was declined. A time of `NaN` is one that is left to the caller. */
export const ROW_ENTRY = 8;
/** Where the line's newline is in the text. */
export const ROW_END = 12;
export const ROW_BYTES = 16;

/** In place of an entry: in a first pass, for a record that --filter has dropped, and while a block is scanned. */
export const ENTRY_NOT_NEEDED = -1;
export const ENTRY_DROPPED = -2;
export const ENTRY_PENDING = 1;
