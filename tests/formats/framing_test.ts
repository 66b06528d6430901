// What may lie around a log's lines: zstd, a container runtime's prefixes, and octet counts.

import assert from "node:assert/strict";
import { constants, zstdCompressSync } from "node:zlib";
import { client } from "../support/peers.ts";
import { assertFails, assertMentions, testWeir } from "../support/workspace.ts";
import { outline } from "./decode.ts";

const CRI = "2024-03-04T09:30:00.1Z";
const REQUEST = '192.0.2.1 - - [04/Mar/2024:09:30:00 +0000] "GET /a HTTP/1.1" 200 5';
const counted = (message) => `${message.length} ${message}`;
const event = (text) => `<14>1 2024-03-04T09:30:00Z web app 1 - - ${text}`;

testWeir(
  "zstd is read by its content, and a window past the limit is refused",
  async ({ path, results, run }) => {
    Deno.writeFileSync(path("a"), zstdCompressSync("id,n\n1,2\n"));
    assert.deepEqual(await results("weir union a"), [{ id: "1", n: "2" }]);
    const checked = zstdCompressSync('{"n":1}\n', { params: { [constants.ZSTD_c_checksumFlag]: 1 } });
    checked[checked.length - 1] ^= 1;
    Deno.writeFileSync(path("b"), checked);
    assertFails(await run("weir aggregate b --final"), 1, "zstd stream is corrupt");
    Deno.writeFileSync(path("c"), Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, 21 << 3, 1, 0, 0));
    assertFails(await run("weir union c"), 1, "limit of 128 MB");
  },
);

Deno.test("the parts of a split line are joined by stream, and one without its end is bad", async () => {
  const lines = ['stdout P {"a":', 'stderr F {"b":2}', "stdout F 1}", 'stdout P {"a":12}'];
  assert.deepEqual(
    await outline(`${lines.map((line) => `${CRI} ${line}\n`).join("")}stray\n`, {
      format: "ndjson",
      unwrap: true,
    }),
    ['{"b":2}', '{"a":1}', "bad@5", "bad@4"],
  );
});

testWeir("a container's prefix is no field of an access log", async ({ write, run, results }) => {
  for (const prefix of [`${CRI} stdout F `, "web-1  | "]) {
    write("a.log", prefix + REQUEST, prefix + REQUEST);
    assertFails(await run("weir union a.log"), 1, "add --unwrap");
    const declared = await run("weir union a.log --format clf");
    assert.equal(declared.out, "");
    assertMentions(declared.err, "add --unwrap");
    assert.deepEqual(
      await results("cat a.log | weir union --unwrap --select it.host"),
      Array(2).fill("192.0.2.1"),
    );
  }
  write("b.log", REQUEST);
  assertFails(await run("weir union b.log --unwrap"), 1, "drop --unwrap");
});

Deno.test("a counted message that is too long, cut off or longer than its count is reported", async () => {
  const log = counted(event("x".repeat(99))) + counted(event("a")) + "bc" + counted(event("d")) +
    counted(event("ef")).slice(0, -1);
  const rows = await outline(log, { format: "syslog", maxRecord: 80 });
  assert.deepEqual(
    rows.map((row) => row.startsWith("bad") ? row : JSON.parse(row).message),
    ["bad@1", "a", "bad@3", "d", "bad@5"],
  );
});

testWeir("a listener gives a counted message at once, though no line ends", async (workspace) => {
  const weir = workspace.start("weir union listen://127.0.0.1:0 --names in --select it.message");
  const sender = await client(workspace, weir, "in");
  sender.socket.write(counted(event("one")));
  await weir.out.until(/"one"\n/);
  sender.socket.write(counted(event("two\nlines")));
  await weir.out.until(/"two\\nlines"\n/);
});
