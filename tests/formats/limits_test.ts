import { deepStrictEqual as same, ok } from "node:assert/strict";
import { bytesOf, Collector, decode, open } from "./decode.ts";

const CHUNK = 64 * 1024;
const FRAMES = [["json", '{"a":"', '"}\n'], ["csv", 'a\n"', '"\n'], ["text", "", "\n"]] as const;

for (const [format, before, after] of FRAMES) {
  Deno.test(`${format} reads a record of 15 MB from small chunks`, async () => {
    const filling = "x".repeat(15_000_000);
    const rows = await decode(before + filling + after, { format }, { chunk: () => CHUNK });
    same(rows.length, 1);
    ok(rows[0]!.json === (format === "text" ? `"${filling}"` : `{"a":"${filling}"}`));
  });

  Deno.test(`${format} holds no more than --max-record of an endless record`, async () => {
    const sink = new Collector();
    const decoder = await open({ format, maxRecord: 1000 });
    decoder.push(bytesOf(before), sink);
    for (let count = 0; count < 10; count++) {
      decoder.push(bytesOf("x".repeat(CHUNK)), sink);
      ok(decoder.resumePoint().pending <= 1000);
    }
    same(sink.rows.map((row) => row.error), ["the record is longer than 1000 bytes; raise --max-record"]);
  });
}
