import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { RunError } from "../../lib/errors.ts";
import { MAX_TIME } from "../../lib/limits.ts";
import { Arena } from "../../lib/record/arena.ts";
import { Entries } from "../../lib/record/entries.ts";
import { SEGMENT_BYTES } from "../../lib/record/layout.ts";
import { wasm } from "../../lib/record/memory.ts";
import { testSeeds } from "../support/seeds.ts";

testSeeds("nothing that is held or reserved is handed out again", 2, (random) => {
  const arena = new Arena();
  const entries = new Entries(arena);
  const live = [];
  for (let step = 0; step < 300; step++) {
    const size = random.integer(1, random.pick([100, SEGMENT_BYTES / 2, 3 * SEGMENT_BYTES]));
    let part;
    if (random.chance(0.3)) {
      const start = arena.reserveZeroed(size);
      assert.equal(Buffer.compare(arena.bytes.slice(start, start + size), new Uint8Array(size)), 0);
      part = { start, end: start + size, free: () => arena.unreserve(start) };
    } else {
      const start = entries.build(0, new Uint8Array(size).fill(0x31));
      wasm.hold(start, 1);
      part = { start, end: start + entries.size(start), free: () => wasm.hold(start, -1) };
    }
    assert.ok(live.every(({ start, end }) => end <= part.start || part.end <= start));
    live.push(part);
    if (live.length > 20) live.splice(random.integer(0, 20), 1)[0].free();
    if (random.chance(0.5)) arena.sweep();
  }
  for (const { free } of live) free();
  arena.sweep();
  assert.deepEqual([arena.heldBytes, arena.filledBytes], [0, 0]);
});

Deno.test("an entry that nothing holds stays until the sweep, and its room is then used again", () => {
  const arena = new Arena();
  const first = arena.allocate(2 * SEGMENT_BYTES);
  assert.notEqual(arena.allocate(2 * SEGMENT_BYTES), first);
  arena.sweep();
  assert.equal(arena.allocate(5 * SEGMENT_BYTES), first);
});

Deno.test("nothing is freed while another thread may read it", () => {
  const arena = new Arena();
  const first = arena.allocate(2 * SEGMENT_BYTES);
  let waits = 0;
  arena.suspendFreeing(() => waits++);
  arena.sweep();
  assert.notEqual(arena.allocate(2 * SEGMENT_BYTES), first);
  arena.resumeFreeing();
  assert.equal(waits, 1);
  assert.equal(arena.allocate(2 * SEGMENT_BYTES), first);
});

Deno.test("more than the arena has room for is refused by name", () => {
  const arena = new Arena();
  arena.reserve(2 ** 30);
  assert.throws(
    () => arena.reserve(2 ** 30),
    (thrown) => thrown instanceof RunError && /2 GB/.test(thrown.message),
  );
  assert.ok(arena.reserve(2 ** 29) > 2 ** 30);
});

testSeeds("a time is written as JavaScript spells it", 1, (random) => {
  const arena = new Arena();
  const start = arena.reserve(64);
  const powers = Array.from({ length: 17 }, (_, exponent) => 10 ** exponent);
  const edges = [
    Number.MAX_SAFE_INTEGER,
    2 * MAX_TIME,
    2 - 2 * MAX_TIME,
    ...powers.flatMap((power) => [power - 1, power, power + 1, -power]),
  ];
  const others = random.list(5000, 5000, () => Math.floor(random.fraction() * random.pick(powers)));
  for (const value of [...edges, ...others]) {
    const written = arena.bytes.slice(start, wasm.putStamp(start, value, NaN, NaN));
    assert.equal(new TextDecoder().decode(written), `,"ts":${value}`);
  }
});
