import assert from "node:assert/strict";
import { reconcile } from "../../mod.ts";
import { likenessOf, wordsOf } from "../../ops/reconcile/search/likeness.ts";
import { inTimeOrder } from "../property/model/clock.ts";
import { matchesOf } from "../property/model/passes.ts";
import { runInProcess } from "../support/in_process.ts";
import { ndjson } from "../support/lines.ts";
import { testSeeds } from "../support/seeds.ts";

const HOUR = 3_600_000;
const WORDS = "Ann Anna A Bob B Stone Ston Stoneman Weiß WEISS Ltd SEPA 17 170".split(" ");
const likeness = (a, b) => likenessOf(wordsOf(JSON.stringify(a)), wordsOf(JSON.stringify(b)));

/** So many records on so few keys, times, amounts and words that the indexes are used. */
function randomCase(random, most, rules) {
  const shape = {
    hours: random.pick([0, 30, 400]),
    cents: random.pick([0, 4, 3000]),
    words: random.pick([1, 3, 6]),
  };
  const inputs = [0, 1].map((input) =>
    random.list(most / 2, most, () => random.integer(0, shape.hours) * HOUR).sort((a, b) => a - b).map(
      (ts, line) => {
        const cents = 100 + random.integer(0, shape.cents);
        const name = random.list(0, shape.words, () => random.pick(WORDS)).join(" ");
        return {
          id: `${input}-${line}`,
          input,
          line,
          ts,
          k: random.pick(["hot", "hot", "cold"]),
          cents,
          name,
        };
      },
    )
  );
  const hours = random.pick([undefined, [-500, 500], [0, 48], [3, 20], [-10, 0]]);
  const [tolerance, keyed] = [random.pick([0, 2, "3%"]), random.chance(0.5)];
  const options = {
    ...{ key: keyed ? "k" : undefined, time: "ts", between: hours?.map((it) => it * HOUR) },
    ...{ compare: "cents", match: "best", tolerance, ...rules },
  };
  const pass = {
    ...{ keyed, isBest: true, timed: true, ...rules },
    mayPair: (left, right, lag = (right.ts - left.ts) / HOUR) =>
      (!keyed || left.k === right.k) && (!hours || lag >= hours[0] && lag <= hours[1]),
    agree: ({ cents: a }, { cents: b }) =>
      100 * Math.abs(a - b) <= (tolerance === "3%" ? 3 * a : 100 * tolerance),
    likeness: (a, b) => rules.similar ? likeness(a.name, b.name) : 0,
  };
  return { inputs, options, pass };
}

for (
  const rules of [
    { similar: "name" },
    { unique: true },
    { similar: "name", unique: true },
    { many: "left" },
    { many: "right" },
  ]
) {
  testSeeds(
    `reconcile with ${JSON.stringify(rules)} agrees with brute force in a crowd`,
    12,
    async (random) => {
      const { inputs, options, pass } = randomCase(random, rules.many ? 80 : 160, rules);
      if (rules.many) {
        // Amounts by chance would hardly ever add up.
        const [many, singles] = rules.many === "left" ? inputs : inputs.toReversed();
        for (const single of singles) {
          const near = many.filter((it) =>
            pass.mayPair(...rules.many === "left" ? [it, single] : [single, it])
          );
          const dates = [...Map.groupBy(near, ({ ts }) => Math.floor(ts / HOUR / 24)).values()];
          single.cents = random.pick([near, near.slice(-3), ...dates]).reduce(
            (sum, { cents }) => sum + cents,
            0,
          );
        }
      }
      const results = await Array.fromAsync(reconcile(...inputs, options));
      const matches = Map.groupBy(
        results.filter(({ status }) => status.endsWith("matched")),
        (it) => it.group ?? it,
      );
      const idsOf = (records) => records.filter(Boolean).map(({ id }) => id).sort().join();
      assert.deepEqual(
        [...matches.values()].map((rows) => idsOf(rows.flatMap(({ left, right }) => [left, right]))).sort(),
        matchesOf(pass, inTimeOrder(inputs.flat())).map(({ single, partners }) =>
          idsOf([single, ...partners])
        ).sort(),
      );
      assert.equal(idsOf(results.flatMap(({ left, right }) => [left, right])), idsOf(inputs.flat()));
    },
  );
}

testSeeds("there is a guess if and only if places alone have decided a pair", 150, async (random, folder) => {
  const { inputs, options, pass } = randomCase(random, 6, random.pick([{}, { similar: "name" }]));
  const paths = inputs.map((records, input) => {
    Deno.writeTextFileSync(`${folder}/${input}`, ndjson(...records));
    return `${folder}/${input}`;
  });
  options.between &&= options.between.map((end) => `${end}ms`).join("..");
  const flags = Object.entries(options).flatMap(([name, value]) =>
    value === undefined ? [] : `--${name}=${value}`
  );
  const words = ["reconcile", ...paths, ...flags, "--time-unit=ms", "-o/dev/null", `--stats=${folder}/stats`];
  const [{ guesses }] = (await runInProcess(words)).passes;
  const tied = matchesOf(pass, inTimeOrder(inputs.flat())).filter(({ isTied }) => isTied).length;
  assert.equal(guesses > 0, tied > 0);
  assert.ok(guesses >= tied);
});

Deno.test("texts are alike by their words, whatever their case, accents and order", () => {
  const ranked = (text, ...others) => {
    const scores = others.map((other) => likeness(text, other));
    assert.ok(scores.every((score, at) => at === 0 || score < scores[at - 1]), `${text}: ${scores}`);
    assert.deepEqual(others.map((other) => likeness(other, text)), scores);
    assert.equal(scores.at(-1), 0);
  };
  ranked("Bob Stone", "STONE, BOB", "Bob Stone Jr", "Bob Stoneman", "SEPA FROM STONE B", "STON", "Ann Weiß");
  ranked("Zoë Müller-O'Neil", "ZOE MUELLER ONEIL", "muller", "Mull", null);
  ranked("INV-001042", "inv1042", "paid 1042", "10420");
  ranked("山田 太郎", "振込 山田太郎", "山田花子", "");
});

Deno.test("an open item keeps the key that the first pass's function gave it", async () => {
  const books = [{ ref: "a", amount: 1 }, { ref: "b", amount: 2 }, { ref: "c", amount: 3, iban: "X" }];
  const bank = [{ ref: "A", amount: 1 }, { amount: 4, iban: " x" }];
  const results = await Array.fromAsync(reconcile(books, bank, {
    key: ({ ref }) => ref?.toUpperCase(),
    compare: "amount",
    then: [{ key: "iban", loose: true }],
  }));
  assert.deepEqual(results, [
    { key: "A", ts: null, status: "matched", pass: 1, left: books[0], right: bank[0] },
    {
      key: "X",
      ts: null,
      status: "mismatched",
      pass: 2,
      left: books[2],
      right: bank[1],
      differs: ["amount"],
    },
    { key: "B", ts: null, status: "left_only", pass: null, left: books[1], right: null },
  ]);
});

Deno.test("a mistake in a later pass is thrown, and a field that no record has fails the stream", async () => {
  const run = (pass) => reconcile([{ id: 1 }], [{ id: 2 }], { key: "id", then: [pass] });
  assert.throws(() => run({ compare: "id" }), /then\[0\]: there is no option "compare"/);
  assert.throws(() => run({ key: "id" }), /pass 2 can match nothing/);
  assert.throws(() => run({ leftKey: "ref" }), /rightKey \(in pass 2\)/);
  await assert.rejects(Array.fromAsync(run({ key: "ref" })), /left input has the field "ref"/);
});
