import assert from "node:assert/strict";
import { Random } from "../fuzz/random.ts";
import { testTraced } from "../support/syscalls.ts";

const COUNT = 60_000;
const FILLER = "x".repeat(100);
const START = Date.UTC(2024, 0, 1);
const IN_ORDER = Array.from({ length: COUNT }, (_, index) => index);

function shuffled(items) {
  const random = new Random(1);
  return items.map((item) => [random.integer(0, 1e9), item]).sort(([a], [b]) => a - b).map(([, item]) =>
    item
  );
}

const ORDERS = [
  ["in order", IN_ORDER, "twice"],
  ["shuffled", shuffled(IN_ORDER), "once"],
  ["newest first", IN_ORDER.toReversed(), "once"],
  ["shuffled in each half", [
    ...shuffled(IN_ORDER.slice(0, COUNT / 2)),
    ...shuffled(IN_ORDER.slice(COUNT / 2)),
  ], "twice"],
  ["in order but for a far future record", [1e8, ...IN_ORDER.slice(1)], "twice"],
];

const stamp = (second) => new Date(START + second * 1000).toISOString();
const FORMATS = {
  ndjson: (seconds) => seconds.map((n) => `{"n":${n},"t":"${stamp(n)}","memo":"${FILLER}"}\n`).join(""),
  csv: (seconds) => "n,t,memo\n" + seconds.map((n) => `${n},${stamp(n)},${FILLER}\n`).join(""),
};

async function readInTimeOrder(workspace, traced, name, text) {
  Deno.writeTextFileSync(workspace.path(name), text);
  const calls = await traced("read,pread64", `union ${name} -t t --order time --threads 1 -o out`);
  const counts = calls.filter((call) => call.includes(`<${name}>`)).map((call) =>
    /= (\d+)$/.exec(call)?.[1] ?? 0
  );
  const share = counts.reduce((sum, count) => sum + Number(count), 0) / text.length;
  return { numbers: workspace.values("out").map(({ n }) => Number(n)), read: share < 1.6 ? "once" : "twice" };
}

for (const [format, write] of Object.entries(FORMATS)) {
  for (const [order, seconds, read] of ORDERS) {
    testTraced(
      `a file of ${format} that is ${order} is read ${read}, and sorted whole`,
      async (workspace, traced) => {
        assert.deepEqual(await readInTimeOrder(workspace, traced, `in.${format}`, write(seconds)), {
          numbers: seconds.toSorted((a, b) => a - b),
          read,
        });
      },
    );
  }
}

testTraced(
  "a look at a table's end that lands inside a quoted cell changes no result",
  async (workspace, traced) => {
    const rowsInCell = `0,${stamp(0)},x\n`.repeat(2000);
    const text = `${FORMATS.csv(shuffled(IN_ORDER))}${COUNT},${stamp(COUNT)},"${rowsInCell}"\n`;
    const { numbers } = await readInTimeOrder(workspace, traced, "in.csv", text);
    assert.deepEqual(numbers, [...IN_ORDER, COUNT]);
  },
);
