// Reads the pages of a checkpoint of format version 1, whose records were not yet entries.

import { decode, viewOf } from "../../bytes.ts";
import type { Entries } from "../../record/entries.ts";
import { EntryList } from "../../record/entry_list.ts";
import { compositeId, keyIdOf } from "../../record/key.ts";

/** Byte offsets in a record. Two more words follow for each further part of a composite key, and then the text. */
const AT = {
  position: 0,
  ts: 8,
  line: 16,
  ordinal: 24,
  input: 32,
  textLength: 36,
  hash: 40,
  keyPlaces: 44,
  furtherPlaceCount: 52,
  matched: 54,
  furtherPlaces: 55,
} as const;
const NO_KEY_HASH = -1;

export function readVersion1Page(entries: Entries, page: Uint8Array): EntryList {
  const view = viewOf(page);
  const list = new EntryList(entries.arena);
  for (let at = 0; at < page.length;) {
    const word = (offset: number): number => view.getInt32(at + offset, true);
    const double = (offset: number): number => view.getFloat64(at + offset, true);
    const textAt = AT.furtherPlaces + 4 * view.getUint16(at + AT.furtherPlaceCount, true);
    const text = page.subarray(at + textAt, at + textAt + word(AT.textLength));

    let entry = entries.build(word(AT.input), text);
    if (word(AT.hash) !== NO_KEY_HASH) {
      const places: number[] = [AT.keyPlaces];
      for (let place = AT.furtherPlaces; place < textAt; place += 8) places.push(place);
      const parts = places.map((place) => decode(text, word(place), word(place + 4)));
      entry = entries.withKey(entry, parts, compositeId(parts.map(keyIdOf)));
    }
    entries.setTime(entry, double(AT.ts), 0);
    entries.setPlace(entry, double(AT.ordinal), double(AT.line));
    if (page[at + AT.matched] === 1) entries.markMatched(entry);
    list.push(entry, double(AT.position));
    at += textAt + text.length + 1;
  }
  return list;
}
