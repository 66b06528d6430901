import assert from "node:assert/strict";
import { reconcile, split } from "../../mod.ts";
import { collect, collectUntilFailure, endless, manual } from "./support.ts";

const EVEN = { even: (n) => n % 2 === 0 };
const upTo = (count) => [...Array(count).keys()];

Deno.test("split of an empty input closes every branch", async () => {
  assert.deepEqual(await Promise.all(Object.values(split([], EVEN)).map(collect)), [[], []]);
});

Deno.test("a record that a route reshapes to undefined is taken, and gives nothing", async () => {
  const { big, rest } = split([1, 2, 3], {
    big: { when: (n) => n > 1, as: (n) => n === 2 ? undefined : -n },
  });
  assert.deepEqual([await collect(big), await collect(rest)], [[-3], [1]]);
});

Deno.test("split reads only as far as a branch is read, and keeps what the others are due", async () => {
  const input = endless((n) => n);
  const { even, rest } = split(input.stream, EVEN);
  const [evens, odds] = [even.getReader(), rest.getReader()];
  for (const expected of [0, 2, 4]) assert.equal((await evens.read()).value, expected);
  for (const expected of [1, 3]) assert.equal((await odds.read()).value, expected);
  assert.equal(input.reads, 5);
});

Deno.test("branches may be read one after another, however long they are", async () => {
  const { even, rest } = split(upTo(10_000), EVEN);
  assert.deepEqual([(await collect(even)).length, (await collect(rest)).length], [5000, 5000]);
});

Deno.test("a branch that is read slowly slows the others down", async () => {
  const input = endless((n) => n);
  const { even, rest } = split(input.stream, EVEN);
  const slow = rest.getReader();
  const stop = new AbortController();
  const fast = even.pipeTo(new WritableStream(), stop).catch(() => {});
  for (let count = 0; count < 1500; count++) {
    await slow.read();
    for (let turns = 0; turns < 200; turns++) await undefined;
  }
  assert.ok(input.reads <= 2 * (1500 + 1024 + 2), `read ${input.reads}`);
  stop.abort();
  await Promise.all([fast, slow.cancel()]);
});

Deno.test("two branches can feed one operator, even when one is far ahead of the other", async () => {
  const records = upTo(3000).map((n) => ({ id: n % 1500, isOrder: n >= 1500 }));
  const { orders, rest } = split(records, { orders: ({ isOrder }) => isOrder });
  const results = await collect(reconcile(orders, rest, { key: "id" }));
  assert.deepEqual(results.map(({ key, status }) => [key, status]), upTo(1500).map((id) => [id, "matched"]));
});

Deno.test("the input is cancelled with the last branch, also while it is being read", async () => {
  const input = manual();
  const { even, rest } = split(input.stream, EVEN);
  await rest.cancel("first");
  const evens = even.getReader();
  input.send(1, 2);
  assert.equal((await evens.read()).value, 2);
  const reading = evens.read();
  await input.wanted();
  await evens.cancel("last");
  assert.deepEqual([await input.cancelled, (await reading).done], ["last", true]);
});

Deno.test("a route that throws fails every branch after its records, and cancels the input", async () => {
  const input = endless((n) => n);
  const error = new Error("mine");
  const { even, rest } = split(input.stream, {
    even(n) {
      if (n === 4) throw error;
      return n % 2 === 0;
    },
  });
  assert.deepEqual(await collectUntilFailure(even), { results: [0, 2], failure: error });
  assert.deepEqual(await collectUntilFailure(rest), { results: [1, 3], failure: error });
  assert.equal(await input.cancelled, error);
});
