// A backend with the upkeep that a run gives it between steps, and records as plain objects to compare it with.

import { encode } from "../../lib/bytes.ts";
import { Arena } from "../../lib/record/arena.ts";
import { Entries } from "../../lib/record/entries.ts";
import { SEGMENT_BYTES } from "../../lib/record/layout.ts";
import { SegmentBackend } from "../../lib/state/segments/backend.ts";
import { readPage } from "../../lib/state/segments/pages.ts";
import { Spiller } from "../../lib/state/segments/spiller.ts";

export class State {
  #spillDir;
  #open;
  #collidingHashes;
  #ordinal = 0;

  /** `open` makes the collections, here and after each `restore`. They become members of the state. */
  constructor(folder, open, collidingHashes = false) {
    this.#spillDir = folder;
    this.#open = open;
    this.#collidingHashes = collidingHashes;
    this.#start();
  }

  /** Gives the record, complete. An empty key is none. */
  record({ key = "", padding = 0, ts = 0, nanos = 0, input = 0 }) {
    const ordinal = ++this.#ordinal;
    return { key, text: `"${ordinal}${"x".repeat(padding)}"`, ts, nanos, input, ordinal, isMatched: false };
  }

  entryOf({ key, text, ts, nanos, input, ordinal }) {
    const { entries } = this;
    let entry = entries.build(input, encode(text));
    if (key !== "") entry = entries.withKey(entry, [JSON.stringify(key)], key);
    entries.setTime(entry, ts, nanos);
    entries.setPlace(entry, ordinal, ordinal);
    return entry;
  }

  recordOf(entry) {
    const { entries } = this;
    return {
      key: entries.keyId(entry),
      text: entries.text(entry),
      ts: entries.ts(entry),
      nanos: entries.nanos(entry),
      input: entries.input(entry),
      ordinal: entries.ordinal(entry),
      isMatched: entries.isMatched(entry),
    };
  }

  /** Leaves that share of what is in memory. */
  spill(share = 0, isBetweenSteps = true) {
    for (
      const _ of (this.backend.spiller ?? new Spiller(this.backend)).spill(
        share * this.backend.bytes,
        isBetweenSteps,
      )
    );
  }

  /** Goes on in a new arena, with what a checkpoint would keep. */
  restore() {
    const saved = [...this.backend.collections].flatMap(([name, collection]) =>
      Array.from(collection.pages(), (bytes) => [name, bytes.slice()])
    );
    this.folder.close();
    this.#start();
    for (const [name, bytes] of saved) {
      const page = readPage(this.entries, bytes);
      for (let index = 0; index < page.count; index++) this.entries.adopt(page.record(index));
      this.backend.collections.get(name).restore(page);
      this.backend.sweep();
    }
  }

  /** Ends a step in one of the ways that a run may. */
  endStep(random) {
    this.backend.sweep();
    if (random.chance(0.2)) this.spill(random.pick([0, 0.5]));
    if (random.chance(0.3)) this.backend.compact();
    if (random.chance(0.05)) this.restore();
    this.overwriteFreed();
  }

  /** A freed entry would otherwise stay readable, and so hide that it is still in use. */
  overwriteFreed() {
    const { arena } = this.entries;
    const segments = Array.from({ length: 4 }, () => arena.reserve(SEGMENT_BYTES));
    for (const start of segments) {
      arena.bytes.fill(0x7f, start, start + SEGMENT_BYTES);
      arena.unreserve(start);
    }
  }

  [Symbol.dispose]() {
    this.folder.close();
  }

  #start() {
    this.entries = new Entries(new Arena(this.#collidingHashes));
    this.backend = new SegmentBackend(this.entries, this.#spillDir);
    this.folder = this.backend.folder;
    Object.assign(this, this.#open(this.backend));
  }
}

/** Mostly small; some fill segments quickly, and a few are about as large as one, or larger. */
export function somePadding(random) {
  if (random.chance(0.02)) return random.pick([1, 2]) * SEGMENT_BYTES + random.integer(-200, 50);
  return random.integer(0, random.chance(0.2) ? 30_000 : 40);
}
