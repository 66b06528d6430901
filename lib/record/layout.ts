// The command line's one form of record, the entry, as byte offsets. wasm/ is built from these constants too.
//
// An entry is a header, a column for each field that the job reads, the record's JSON text and a newline. A key
// that its own span of that text will not serve follows: first as it is spelled, then as canonical bytes. All
// places count from the entry's start, so copying the bytes moves it, in memory or to disk.

/** Two doubles. */
export const TS = 0;
export const ORDINAL = 8;
/** The links of the buffer that holds it. */
export const OLDER = 16;
export const NEWER = 20;
export const PREVIOUS_OF_KEY = 24;
export const NEXT_OF_KEY = 28;
/** Added to the link from the last entry of a key, which leads back to the first. */
export const LAST_OF_KEY = 1;
export const HASH = 32;
/** The canonical key: bytes that are equal exactly for equal keys, and none for no key. */
export const KEY_AT = 36;
export const KEY_LENGTH = 40;
export const TEXT_LENGTH = 44;
/** Of the whole entry, a multiple of `ALIGNMENT`. */
export const SIZE = 48;
/** Its line's number less its ordinal. */
export const LINE_OFFSET = 52;
/** Two halves of a word. */
export const TEXT_AT = 56;
export const INPUT = 58;
/** The lowest byte holds flags, and the others the nanoseconds past `TS`. */
export const FLAGS_AND_NANOS = 60;
export const HEADER_BYTES = 64;
export const ALIGNMENT = 8;

export const NANOS_SHIFT = 8;
export const MATCHED = 1;
/** The key is spelled as its canonical bytes in quotes. */
export const KEY_IN_QUOTES = 2;
/**
 * In the place of its JSON, a table's row has the id of its names (layouts.ts), and then its cells, each two with one
 * quote between them: `"a"b"`. So each cell is still a JSON string.
 */
export const PACKED = 4;

/** In a canonical key, a number whose plain spelling is longer than this keeps an exponent: 1e999999999 must stay cheap. */
export const LONGEST_PLAIN_NUMBER = 1024;

/** A double: an amount is these units × 10^−scale. */
export const COLUMN_UNITS = 0;
/** Where the value's JSON lies: a word, and half a word. */
export const COLUMN_AT = 8;
export const COLUMN_LENGTH = 12;
/** Two bytes. */
export const COLUMN_FORM = 14;
export const COLUMN_SCALE = 15;
export const COLUMN_BYTES = 16;

/** The field must be looked for in the text. */
export const UNSCANNED = 0;
export const MISSING = 1;
/** `null` or `""`. */
export const EMPTY = 2;
/** Any value but those below. */
export const OTHER = 3;
/** A string without escapes that has no point or comma beside a digit, and is not one of the amounts below. */
export const WORD = 4;
/** From here on, amounts. This one is a JSON number, or a string without a point or a comma. */
export const UNMARKED = 5;
/** A string that shows its decimal mark. */
export const POINT = 6;
export const COMMA = 7;
/** "1.234" and "1,234", with a scale of 3 that is 0 if the column has the other mark. */
export const MAYBE_POINT = 8;
export const MAYBE_COMMA = 9;
/**
 * A column for a member that an expression reads has these two in the place of `EMPTY` and all after `OTHER`. A number's
 * units are its value, and its length leaves out the zeros that JavaScript would not write. A string has no escapes.
 */
export const MEMBER_NUMBER = 10;
export const MEMBER_STRING = 11;
/** Above the form of a string such as "$1.50" lies that of its number alone, whose units and scale the column has. */
export const INNER_FORM_SHIFT = 4;
export const FORM_MASK = 15;

/** Entries lie in segments of the arena, and only those larger than a segment cross from one to the next. */
export const SEGMENT_SHIFT = 18;
export const SEGMENT_BYTES = 262144;
/** Text is read and copied 32 bytes at a time, so this much past its end may be touched. */
export const OVERRUN_BYTES = 64;
/** 2 GB, of which a run touches what it needs. A size that is fixed makes bounds checks cheaper. */
export const MEMORY_PAGES = 32768;

/** An item of a list: a double, an entry, and a word for whoever is working on the list. A scanner's rows are items. */
export const ITEM_POSITION = 0;
export const ITEM_ENTRY = 8;
export const ITEM_SPARE = 12;
export const ITEM_BYTES = 16;

/** A cursor in a merge: the addresses of its list's next item and end, its rank as a double, and its owner's number. */
export const CURSOR_NEXT = 0;
export const CURSOR_END = 4;
export const CURSOR_RANK = 8;
export const CURSOR_NUMBER = 16;
export const CURSOR_BYTES = 24;

// The first segment has no entries, but these.

/** The index of keys: the address of its slots, their count less one, and how many are taken. */
export const INDEX_SLOTS = 128;
export const INDEX_MASK = 132;
export const INDEX_KEYS = 136;
/** Doubles: what wasm/stretch.ts has found out about a stretch's times. */
export const TIMES_LEAST = 256;
export const TIMES_GREATEST = 264;
export const TIMES_DISORDER = 272;
export const TIMES_LEAP = 280;
export const TIMES_LEAP_INDEX = 288;
/** The random bytes that key the hash. */
export const HASH_SECRET = 1024;
export const HASH_SECRET_BYTES = 1024;
/** The tables of wasm/constants.ts. */
export const SPLATS = 2048;
export const POWERS_OF_TEN = 6144;
export const BYTE_MASKS = 6400;
export const DIGIT_WEIGHTS = 6464;
/** A word for each digit of the sort. */
export const DIGIT_COUNTS = 8192;
export const MOST_DIGIT_BITS = 11;
/** A word for each segment: how many of its bytes are held. */
export const HELD_BYTES = 16384;
/** A byte for each segment: whether its entries are to move out. And the room that they move to. */
export const EMPTYING = 49152;
export const ROOM_START = 140;
export const ROOM_END = 144;

/** For the keys that are pushed past the index's last slot. */
export const INDEX_SPARE_SLOTS = 1024;

/** A keyed buffer. Each of its keys has a slot in the index: the key's hash with the buffer's mark, and its oldest entry. */
export const BUFFER_OLDEST = 0;
export const BUFFER_NEWEST = 4;
export const BUFFER_KEYS = 8;
export const BUFFER_MARK = 12;
export const BUFFER_BYTES = 16;
/** The arena cannot hold an index so large that a mark's bits choose the slot. */
export const MARK_SHIFT = 28;
export const SLOT_HASH = 0;
export const SLOT_ENTRY = 4;
export const SLOT_SIZE = 8;

/** A dictionary of texts: how many it has, its slots' count less one, and the room beside each. */
export const DICTIONARY_COUNT = 0;
export const DICTIONARY_MASK = 4;
export const DICTIONARY_ROOM = 8;
/** Addresses: where its copies start, where the next goes, and where their room ends. */
export const DICTIONARY_COPIES = 12;
export const DICTIONARY_FREE = 16;
export const DICTIONARY_END = 20;
/** Its slots lie before the copies. It uses no more of them than it needs, so that those stay in the cache. */
export const DICTIONARY_SLOTS = 64;
export const FEWEST_SLOTS = 1024;

/** A text's copy starts with three words, and its owner's room, which is zeros at first. */
export const COPY_NUMBER = 0;
export const COPY_LENGTH = 4;
export const COPY_HASH = 8;
export const COPY_ROOM = 12;
