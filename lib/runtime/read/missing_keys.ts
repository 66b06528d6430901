// Notices a key field that no record of an input has, which is nearly always a misspelt name.

import type { Entry } from "../../record/entries.ts";
import { ABSENT } from "../../record/field.ts";
import { type LineReader, listFields } from "../../record/line_reader.ts";
import { namesIn } from "../../record/members.ts";

export interface MissingKeysState {
  /** The key fields that no record has had yet. */
  missingKeys: string[];
  /** What those records had instead. */
  namesSeen: Set<string>;
}

const MOST_NAMES_REMEMBERED = 100;

/** A record without a key may still have some of a composite key's fields. */
export function noteKeyless(state: MissingKeysState, { entries, keyFields }: LineReader, entry: Entry): void {
  if (state.missingKeys.length === 0) return;
  const { bytes } = entries.arena;
  const start = entries.textStart(entry);
  const absent = keyFields.filter((field) => field.find(bytes, start) === ABSENT);
  state.missingKeys = state.missingKeys.filter((path) => absent.some((field) => field.path === path));
  if (state.namesSeen.size > MOST_NAMES_REMEMBERED) return;
  for (const name of namesIn(bytes, start).slice(0, MOST_NAMES_REMEMBERED)) state.namesSeen.add(name);
}

export function describeMissingKey(
  { missingKeys, namesSeen }: MissingKeysState,
  verb: string,
  flag: string,
): string {
  return `no record ${verb} the field ${JSON.stringify(missingKeys[0])} (${listFields([...namesSeen])}); ` +
    `name the right one with ${flag}`;
}
