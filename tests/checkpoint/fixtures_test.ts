import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { client } from "../support/peers.ts";
import { assertMentions, eventually, testWeir } from "../support/workspace.ts";
import { FIXTURES, runsOf, writeInputs } from "./fixture_runs.ts";

const bytesOf = (path) => readFileSync(path, "latin1");
/** The wording of a message is free to change. */
const withoutErrors = (text) => text.replace(/"error":".*","text"/g, '"text"');
/** A run that started afresh would write the same results, but would lose this mark. */
const marked = (text) => text.replace(/\bkey\b/, "KEY");

/** The runs that take more than their standard input to finish, or that leave more to check than their sinks. */
const SPECIAL = {
  async "listener"(workspace, { command, after }) {
    const weir = workspace.start(command);
    const peer = await client(workspace, weir, "in");
    await peer.write(after);
    await peer.close();
    assert.equal((await weir.exited()).code, 0);
  },

  async "followed"({ start, path, read }, { command, before, after, finished }) {
    writeFileSync(path("followed"), before + after);
    const weir = start(command);
    await Promise.race([
      weir.status,
      eventually(() => read("out").length >= bytesOf(`${finished}/out`).length),
    ]);
    assert.equal((await weir.stop("SIGTERM")).code, 143);
  },

  async "finished"({ run, values }, { command }) {
    const { code, err } = await run(command);
    assert.equal(code, 0);
    assertMentions(err, "already finished");
    assert.partialDeepStrictEqual(values("stats"), [{ inputs: [{ records: 11 }, { records: 10, bad: 1 }] }]);
  },

  /** Its page must list the differences that an unbroken run of this version lists, but for what was not kept: lines, and both times of a pair. */
  async "compare-all"({ output, path, read }, { command }) {
    const listed = () =>
      /<section id="differences">.*<\/section>/s.exec(read("report.html"))[0].replace(
        /<i>:\d+<\/i>| data-sort="\d{13}"/g,
        "",
      );
    await output(`${command} -q`);
    const [resumed, out] = [listed(), read("out")];
    rmSync(path("state"), { recursive: true });
    await output(`${command} -q`);
    assert.equal(resumed, listed());
    writeFileSync(path("out"), out);
  },
};

async function resume(workspace, fixture, { name, words, before, after }) {
  const { folder, start, path, output } = workspace;
  writeInputs(folder, words);
  cpSync(`${fixture}/stopped`, folder, { recursive: true });
  const written = bytesOf(path("out"));
  writeFileSync(path("out"), marked(written), "latin1");

  const command = `weir ${words.map((word) => `'${word}'`).join(" ")}`;
  const finished = `${fixture}/finished`;
  if (name in SPECIAL) await SPECIAL[name](workspace, { command, before, after, finished });
  else assert.partialDeepStrictEqual(await start(`${command} -q`).finish(after), { code: 0, err: "" });

  for (const sink of readdirSync(finished)) {
    const [actual, unbroken] = [bytesOf(path(sink)), bytesOf(`${finished}/${sink}`)];
    if (sink === "out" && words.includes("xlsx")) {
      // How its cells are compressed is free to change.
      const cellsOf = (file) => output(`weir union --format xlsx '${file}'`);
      assert.equal(await cellsOf("out"), await cellsOf(`${finished}/out`));
    } else {
      const expected = sink === "out" && marked(written) !== written ? marked(unbroken) : unbroken;
      assert.equal(withoutErrors(actual), withoutErrors(expected), sink);
    }
  }
}

for (const version of [1, 2, 3]) {
  for (const run of runsOf(version)) {
    testWeir(
      `the ${run.name} checkpoint of version ${version} resumes to the right output`,
      (workspace) => resume(workspace, `${FIXTURES}/version-${version}/${run.name}`, run),
    );
  }
}
