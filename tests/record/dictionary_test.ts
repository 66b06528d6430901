import assert from "node:assert/strict";
import { encode } from "../../lib/bytes.ts";
import { Arena } from "../../lib/record/arena.ts";
import { BYTES_FOR_IDS } from "../../lib/record/dictionary.ts";
import { Entries } from "../../lib/record/entries.ts";
import { bytes } from "../../lib/record/memory.ts";

/** Gives a function that takes an id through an entry and the dictionary. */
function roundTrip(collidingHashes = false) {
  const entries = new Entries(new Arena(collidingHashes));
  const built = entries.build(0, encode("0"));
  const record = entries.arena.keep(bytes.subarray(built, built + entries.size(built)));
  return (id) => entries.repeatedKeyId(entries.withKey(record, ["0"], id));
}

Deno.test("keys with one hash stay apart", () => {
  const through = roundTrip(true);
  const ids = ["a", "b", "ab", "ba", "a\0", `${"k".repeat(70)}1`, `${"k".repeat(70)}2`];
  assert.deepEqual([...ids, ...ids].map(through), [...ids, ...ids]);
});

Deno.test("lone surrogates, and the characters whose bytes are like theirs, come back as they were", () => {
  const through = roundTrip();
  const parts = ["", "a", "\ud800", "\udbff", "\udc00", "\ufffd", "\ufeff", "\ud7ff", "한", "😀"];
  const ids = parts.flatMap((a) => parts.flatMap((b) => parts.map((c) => a + b + c)));
  assert.deepEqual(ids.map(through), ids);
});

Deno.test("a dictionary that runs out of slots starts again", () => {
  const through = roundTrip();
  // Each takes two slots of 8 bytes, and slots get a third of the room at most.
  const count = Math.ceil(BYTES_FOR_IDS / 48);
  for (let number = 0; number < count + 100; number++) {
    assert.equal(through(String(number)), String(number));
  }
  for (const id of ["0", "1", "0", String(count)]) assert.equal(through(id), id);
});

Deno.test("a dictionary that runs out of room starts again, also for a key that never fits", () => {
  const through = roundTrip();
  const long = (letter, share) => letter.repeat(BYTES_FOR_IDS * share);
  for (const id of ["a", long("b", 1 / 2), long("c", 1 / 2), "d", "a", long("e", 1), "d", "a"]) {
    assert.ok(through(id) === id);
  }
});
