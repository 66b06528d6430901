import assert from "node:assert/strict";
import { testInFolder } from "../io/support.ts";
import { testSeeds } from "../support/seeds.ts";
import { somePadding, State } from "./support.ts";

const oneSorter = (backend) => ({ sorter: backend.sorter("waiting") });

function takeUpTo({ sorter }, limit, read) {
  const taken = [];
  while (sorter.size > 0 && sorter.nextPosition(limit) <= limit) taken.push(read(sorter.take()));
  return taken;
}

testSeeds("a sorter gives records back in order through any upkeep", 12, (random, folder) => {
  const [lastInputFirst, byNanos] = [random.chance(0.5), random.chance(0.5)];
  using state = new State(
    folder,
    (backend) => ({ sorter: backend.sorter("waiting", lastInputFirst, byNanos) }),
  );
  // From many ties, to positions that lie further apart than a safe integer.
  const reach = random.pick([3, 1000, 2 ** 40, 8e15]);
  const inOrder = (a, b) =>
    a.ts - b.ts || (byNanos ? a.nanos - b.nanos : 0) ||
    (lastInputFirst ? b.input - a.input : a.input - b.input) ||
    a.ordinal - b.ordinal;
  let model = [];
  for (let step = 25; step >= 0; step--) {
    for (let count = random.integer(0, 20); count > 0; count--) {
      const record = state.record({
        ts: random.integer(-reach, reach),
        nanos: random.pick([0, 0, 1, 999_999]),
        input: random.integer(0, 2),
        padding: somePadding(random),
      });
      state.sorter.add(state.entryOf(record), record.ts);
      model.push(record);
    }
    state.endStep(random);
    const limit = step === 0 ? Infinity : random.integer(-reach - 1, 0);
    const due = model.filter(({ ts }) => ts <= limit).sort(inOrder);
    assert.deepEqual(takeUpTo(state, limit, (entry) => state.recordOf(entry)), due);
    model = model.filter(({ ts }) => ts > limit);
    assert.equal(state.sorter.size, model.length);
  }
  state.backend.sweep();
  assert.equal(state.backend.bytes, 0);
  assert.equal(state.folder.open.size, 0);
});

testSeeds(
  "runs on disk are merged, so that few pages are in memory, and use their disk again",
  1,
  (random, folder) => {
    using state = new State(folder, oneSorter);
    const model = [];
    for (let run = 0; run < 140; run++) {
      // Each run has two pages, of which one stays in memory.
      for (let count = 0; count < 4; count++) {
        model.push(state.record({ ts: random.integer(0, 99), padding: 25_000 }));
        state.sorter.add(state.entryOf(model.at(-1)), model.at(-1).ts);
      }
      state.spill();
      assert.ok(state.sorter.sizeInMemory <= 2 * 65);
    }
    assert.equal(state.sorter.sizeInMemory, 2 * (2 + 140 - 2 * 64));
    assert.equal(state.folder.open.size, 1);
    assert.ok(state.folder.bytes <= 2 * 140 * 65536, `${state.folder.bytes} bytes on disk`);
    state.overwriteFreed();
    assert.deepEqual(
      takeUpTo(state, Infinity, (entry) => state.recordOf(entry)),
      model.sort((a, b) => a.ts - b.ts),
    );
  },
);

testInFolder("a record that a buffer has spilled can go on into a sorter", (folder) => {
  using state = new State(folder, (backend) => ({ ...oneSorter(backend), buffer: backend.buffer("held") }));
  const record = state.record({ key: "a" });
  state.buffer.add(state.entryOf(record));
  state.spill();
  const entry = state.buffer.oldest();
  state.buffer.remove(entry);
  state.entries.markMatched(entry);
  state.sorter.add(entry, 5);
  state.backend.sweep();
  state.overwriteFreed();
  assert.deepEqual(takeUpTo(state, 5, (it) => state.recordOf(it)), [{ ...record, isMatched: true }]);
});
