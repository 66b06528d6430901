import assert from "node:assert/strict";
import { SEGMENT_BYTES } from "../../lib/record/layout.ts";
import { testInFolder } from "../io/support.ts";
import { testSeeds } from "../support/seeds.ts";
import { somePadding, State } from "./support.ts";

const LONG = "k".repeat(70);
/** Several have one length, and differ only late or in a lone surrogate. */
const KEYS = ["", "a", "b", "ab", "ba", `${LONG}1`, `${LONG}2`, "\ud800", "\ud801", "\ufffd"];
const HASHES = { "ordinary hashes": false, "one hash for all keys": true };

const oneBuffer = (backend) => ({ buffer: backend.buffer("held") });
const twoBuffers = (backend) => ({ buffers: [backend.buffer("left"), backend.buffer("right")] });

function byAge(buffer) {
  const found = [];
  for (let entry = buffer.oldest(); entry !== undefined; entry = buffer.next(entry)) found.push(entry);
  return found;
}

function ordinalsOfKey(state, buffer, key) {
  const found = [];
  let entry = buffer.firstOfKey(state.entryOf(state.record({ key })));
  for (; entry !== undefined; entry = buffer.nextOfKey(entry)) found.push(state.entries.ordinal(entry));
  return found;
}

function assertHolds(state, buffer, model, keys) {
  assert.equal(buffer.size, model.length);
  assert.deepEqual(byAge(buffer).map((entry) => state.recordOf(entry)), model);
  const byKey = Map.groupBy(model, ({ key }) => key);
  for (const key of keys) {
    assert.deepEqual(ordinalsOfKey(state, buffer, key), byKey.get(key)?.map(({ ordinal }) => ordinal) ?? []);
  }
}

/** Makes one change to a buffer and to its model. `handles` are those that the step began with, or has added. */
function change(random, state, models, handles) {
  const [side, otherSide] = [random.integer(0, 1), random.integer(0, 1)];
  const add = (to, record, entry) => {
    state.buffers[to].add(entry);
    models[to].push(record);
    handles[to].push(entry);
  };
  if (models[side].length === 0 || random.chance(0.45)) {
    const record = state.record({ key: random.pick(KEYS), padding: somePadding(random) });
    return add(side, record, state.entryOf(record));
  }
  const index = random.chance(0.3) ? 0 : random.integer(0, models[side].length - 1);
  if (random.chance(0.2)) {
    models[side][index].isMatched = true;
    return state.buffers[side].markMatched(handles[side][index]);
  }
  if (random.chance(0.1)) {
    const { key } = models[side][index];
    state.buffers[side].removeKey(handles[side][models[side].findIndex((record) => record.key === key)]);
    handles[side] = handles[side].filter((_, at) => models[side][at].key !== key);
    models[side] = models[side].filter((record) => record.key !== key);
    return;
  }
  const [[record], [entry]] = [models[side].splice(index, 1), handles[side].splice(index, 1)];
  state.buffers[side].remove(entry);
  assert.deepEqual(state.recordOf(entry), record);
  if (random.chance(0.4)) add(otherSide, record, entry);
}

for (const [hashes, colliding] of Object.entries(HASHES)) {
  testSeeds(`with ${hashes}, buffers act as lists through any upkeep`, 4, (random, folder) => {
    using state = new State(folder, twoBuffers, colliding);
    const models = [[], []];
    for (let step = 0; step < 30; step++) {
      const handles = state.buffers.map(byAge);
      for (let count = random.integer(1, 20); count > 0; count--) change(random, state, models, handles);
      state.endStep(random);
      state.buffers.forEach((buffer, side) => assertHolds(state, buffer, models[side], KEYS));
    }
  });

  testSeeds(`with ${hashes}, a record supersedes the one of its key`, 2, (random, folder) => {
    using state = new State(folder, oneBuffer, colliding);
    let model = [];
    for (let step = 0; step < 60; step++) {
      const record = state.record({ key: random.pick(KEYS), padding: somePadding(random) });
      const others = model.filter(({ key }) => key !== record.key);
      assert.equal(state.buffer.supersede(state.entryOf(record)), others.length < model.length);
      model = [...others, record];
      if (step > 30) state.endStep(random);
      assertHolds(state, state.buffer, model, KEYS);
    }
  });

  testSeeds(`with ${hashes}, an index that grows and empties finds every key`, 1, (random, folder) => {
    using state = new State(folder, oneBuffer, colliding);
    const keys = Array.from({ length: colliding ? 2200 : 9000 }, (_, index) => `key ${index}`);
    let model = keys.map((key) => state.record({ key }));
    for (const record of model) state.buffer.add(state.entryOf(record));
    for (const share of [0.5, 0.9, 1]) {
      const handles = byAge(state.buffer);
      model = model.filter((_, index) => !random.chance(share) || state.buffer.remove(handles[index]));
      state.backend.sweep();
      state.backend.compact();
      state.overwriteFreed();
      assertHolds(state, state.buffer, model, keys);
    }
  });

  testInFolder(`with ${hashes}, large spilled records are told apart by key`, (folder) => {
    using state = new State(folder, oneBuffer, colliding);
    const model = [..."abcabca"].map((key) => state.record({ key, padding: SEGMENT_BYTES }));
    for (const record of model) state.buffer.add(state.entryOf(record));
    state.spill();
    assert.equal(state.buffer.sizeInMemory, 0);
    assertHolds(state, state.buffer, model, "abcd");
  });
}

testInFolder(
  "a spilled record that is added again has a new handle, and the backend says so",
  (folder) => {
    using state = new State(folder, oneBuffer);
    const [first, second] = ["a", "a"].map((key) => state.record({ key }));
    for (const record of [first, second]) state.buffer.add(state.entryOf(record));
    state.spill();
    const { buffer, backend, backend: { generation } } = state;
    const entry = buffer.oldest();
    buffer.remove(entry);
    buffer.add(entry);
    buffer.markMatched(entry);
    assert.deepEqual([buffer.next(entry), buffer.nextOfKey(entry)], [undefined, undefined]);
    backend.sweep();
    assert.notEqual(backend.generation, generation);
    assertHolds(state, buffer, [second, { ...first, isMatched: true }], "a");
  },
);

testInFolder("copies are found by key and slice, and do not count as held", (folder) => {
  using state = new State(folder, (backend) => ({ buffer: backend.copies.buffer("copies") }), true);
  const { buffer, entries, backend, backend: { copies } } = state;
  const entry = state.entryOf(state.record({ key: "a" }));
  buffer.add(copies.of(entry, -0));
  assert.equal(entries.keyJson(buffer.firstOfKey(copies.keyOnly(entry, 0))), '"a"');
  assert.equal(buffer.firstOfKey(copies.keyOnly(entry, 1)), undefined);
  assert.equal(buffer.firstOfKey(entry), undefined);
  assert.equal(backend.held, 0);
});

testInFolder("lasting copies outlive any upkeep, until there is no room for more", (folder) => {
  using state = new State(folder, oneBuffer);
  const kept = [];
  for (const padding of [0, 5, SEGMENT_BYTES, 7, 40 << 20, 40 << 20]) {
    const record = state.record({ key: "a", padding });
    kept.push([state.backend.copies.lasting(state.entryOf(record)), record]);
    state.backend.sweep();
    state.backend.compact();
    state.overwriteFreed();
  }
  assert.equal(kept.pop()[0], undefined);
  for (const [copy, record] of kept) assert.ok(state.entries.text(copy) === record.text);
  assert.equal(state.backend.bytes, 0);
});
