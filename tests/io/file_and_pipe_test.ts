import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { numbered, open, readThrough, readToEnd, send, shell, shown, testInFolder } from "./support.ts";

testInFolder("a file is read as it was when opened, at any place and many times", async (folder) => {
  const text = numbered(100_000);
  Deno.writeTextFileSync(`${folder}/a`, `\ufeff${text}`);
  using opened = await open(`${folder}/a`);
  const { input } = opened;
  Deno.writeTextFileSync(`${folder}/a`, "later\n", { append: true });
  assert.deepEqual([input.kind, input.size, input.plainTextStart], ["stored", text.length + 3, 3]);
  const into = new Uint8Array(new SharedArrayBuffer(100));
  assert.equal(shown(into.subarray(0, input.readAt(into, input.size - 6))), "99999\n");
  assert.equal(input.readAt(into, input.size + 1), 0);
  assert.deepEqual(await Promise.all([readToEnd(input), readToEnd(input)]), [{ text }, { text }]);
});

testInFolder("a gzip file is known by its content and has no plain text", async (folder) => {
  Deno.writeFileSync(`${folder}/a`, gzipSync("1\n"));
  using opened = await open(`${folder}/a`);
  assert.equal(opened.input.plainTextStart, undefined);
  assert.deepEqual(await readToEnd(opened.input), { text: "1\n" });
});

testInFolder("a file that shrinks is a failure and not an end", async (folder) => {
  Deno.writeTextFileSync(`${folder}/a`, numbered(100));
  using opened = await open(`${folder}/a`);
  Deno.truncateSync(`${folder}/a`, 20);
  assert.match((await readToEnd(opened.input)).failure.message, /^in: the file shrank/);
});

testInFolder("a missing file is refused on opening", async (folder) => {
  await assert.rejects(open(`${folder}/none`), /^RunError: in: cannot read: no such file/);
});

testInFolder("FIFOs open at once and wait for their writers in any order", async (folder) => {
  await shell(folder, "mkfifo a b");
  using first = await open(`${folder}/a`, { follow: true });
  using second = await open(`${folder}/b`);
  const secondWriter = await Deno.open(`${folder}/b`, { write: true });
  const firstWriter = await Deno.open(`${folder}/a`, { write: true });
  await send(secondWriter, "2\n");
  const chunk = await second.input.read();
  assert.deepEqual([shown(chunk), chunk.buffer.byteLength], ["2\n", 2]);
  await send(firstWriter, gzipSync("1\n"));
  assert.equal(await readThrough(first.input, "\n"), "1\n");
  firstWriter.close();
  secondWriter.close();
  assert.deepEqual([await first.input.read(), await second.input.read()], [null, null]);
});

testInFolder("many silent FIFOs do not starve the one that speaks", async (folder) => {
  const { out } = await shell(
    folder,
    "mkfifo f{1..50}; relay - f{1..50} | { for n in {50..1}; do echo $n > f$n; read line; echo $line; done; cat; }",
  );
  assert.equal(out, Array.from({ length: 50 }, (_, index) => `${50 - index}\n`).join(""));
});

testInFolder("standard input, <(cmd) and /dev/null are read", async (folder) => {
  assert.equal((await shell(folder, "seq 0 99999 | gzip | relay - '-?'")).out, numbered(100_000));
  assert.equal((await shell(folder, "relay - <(echo 1) /dev/null")).out, "1\n");
});

testInFolder("standard input from a file can be read twice, from its current offset", async (folder) => {
  Deno.writeTextFileSync(`${folder}/a`, "title\n1\n2\n");
  assert.equal((await shell(folder, "{ read title; relay - '-?'; } < a")).out, "1\n2\n1\n2\n");
  assert.equal((await shell(folder, "{ read title; relay - -; } < a")).out, "1\n2\n");
});

testInFolder("a path that Deno keeps closed is refused with the way round it", async (folder) => {
  const { err } = await shell(folder, "echo 1 > a; relay - /dev/fd/7 7< a");
  assert.match(err, /^RunError: \/dev\/fd\/7: cannot read: .*<\(cat PATH\).*\n$/);
});
