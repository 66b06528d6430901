// Tables have ways of their own: rows stay packed from the scanner to the encoder, and through checkpoints. So each
// command on CSV is held against the same on NDJSON, which the other properties hold against the model.

import assert from "node:assert/strict";
import { runInProcess } from "../support/in_process.ts";
import { ndjson } from "../support/lines.ts";
import { testSeeds } from "../support/seeds.ts";
import { inWorkspace } from "../support/workspace.ts";
import { IN_TIME_ORDER, named } from "./model/commands.ts";
import { Scenario } from "./scenario.ts";

const NOTES = ["", "plain", "a,b", 'say "hi"', "two\nlines", "é\\", "=1+1", "-5"];
const quoted = (cell) => /[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;

/** A command with its own random tables, whose columns differ from input to input. */
function tablesFor(random, command) {
  const size = { fewest: 60, most: 150, keys: 4, faultShare: 0, disorders: [20] };
  const { words, streams } = new Scenario(random, command, size);
  const inputs = streams.map(({ name, lines }) => {
    const records = lines.filter(({ kind }) => kind === "record").map(({ id, ts, cents }) => ({
      id,
      ts: new Date(ts).toISOString(),
      k: `k${random.integer(0, 3)}`,
      j: `${random.integer(0, 1)}`,
      amount: (cents / 100).toFixed(2),
      [`note of ${name}`]: random.pick(NOTES),
    }));
    const rows = [Object.keys(records[0]), ...records.map(Object.values)];
    return { name, json: ndjson(...records), rows: rows.map((row) => `${row.map(quoted)}\n`) };
  });
  return { inputs, words: words.filter((word) => !/^--(format|max-jump)=/.test(word)) };
}

const readsTables = ({ name }) => !name.includes("module");

for (const command of IN_TIME_ORDER.filter(readsTables)) {
  testSeeds(`${command.name} reads and writes CSV as it does NDJSON`, 2, async (random, folder, note) => {
    const { inputs, words } = tablesFor(random, command);
    note(words.join(" "));
    for (const { name, json, rows } of inputs) {
      Deno.writeTextFileSync(`${folder}/${name}.ndjson`, json);
      Deno.writeTextFileSync(`${folder}/${name}.csv`, rows.join(""));
    }
    async function written(from, to, ...more) {
      const paths = inputs.map(({ name }) => `${folder}/${name}.${from}`);
      await runInProcess([...words, ...paths, `--output=${folder}/out.${to}`, ...more]);
      return Deno.readTextFileSync(`${folder}/out.${to}`);
    }
    const memory = `--memory=${random.pick(["2KB", "1GB"])}`;
    assert.equal(await written("csv", "ndjson", memory), await written("ndjson", "ndjson"));
    assert.equal(await written("csv", "csv", memory), await written("ndjson", "csv"));
  });
}

for (
  const command of named("(tumbling)", "(session)", "interval-join (time)", "reconcile (", "(keyed)").filter(
    readsTables,
  )
) {
  testSeeds(
    `${command.name} on CSV resumes in a fresh process`,
    1,
    (random, folder, note) =>
      inWorkspace(folder, async ({ path, start, read }) => {
        const { inputs: [live, ...files], words } = tablesFor(random, command);
        for (const { name, rows } of files) Deno.writeTextFileSync(path(name), rows.join(""));
        const line = `weir ${words.map((word) => `'${word}'`).join(" ")} - ${
          files.map(({ name }) => name)
        } --format csv` +
          ` --memory ${random.pick(["2KB", "1GB"])} --output-format ${random.pick(["csv", "ndjson"])}`;
        note(line);
        // The report of a bad row shows that all before it were read.
        const cut = random.integer(30, live.rows.length - 10);
        const before = `${live.rows.slice(0, cut).join("")}1,2,3,4,5,6,7,8\n${live.rows[cut]}`;
        const after = live.rows.slice(cut + 1).join("");
        await start(`${line} -o unbroken --checkpoint other`).finish(before + after);

        const first = start(`${line} -o out --checkpoint state`);
        await first.write(before);
        await first.err.until(/^a:\d+:/m);
        assert.equal((await first.stop("SIGTERM")).code, 143);
        const { code, err } = await start(`${line} -o out --checkpoint state`).finish(after);
        assert.equal(code, 3, err);
        assert.equal(read("out"), read("unbroken"));
      }),
  );
}
