import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { open, readThrough, testInFolder } from "./support.ts";

const append = (path, data) => Deno.writeFileSync(path, Buffer.from(data), { append: true });
const follow = (path, resumeAt) => open(path, { follow: true, resumeAt });

/** The place after reading through `ending`, as a checkpoint would keep it. */
async function placeAfter(path, ending) {
  using opened = await follow(path);
  await readThrough(opened.input, ending);
  return JSON.parse(JSON.stringify(opened.input.place()));
}

testInFolder("a followed file is waited for, and read as it grows", async (folder) => {
  const path = `${folder}/log`;
  using opened = await follow(path);
  await opened.warnings.matching(/waiting for it/);
  const reading = readThrough(opened.input, "2");
  append(path, "\ufeff1\n2");
  assert.equal(await reading, "1\n2");
  append(path, "3\n");
  assert.equal(await readThrough(opened.input, "\n"), "3\n");
  const last = opened.input.read();
  opened.input.close();
  assert.equal(await last, null);
});

testInFolder("truncation is noticed, also when the file has regrown", async (folder) => {
  const path = `${folder}/log`;
  append(path, "first\n");
  using opened = await follow(path);
  await readThrough(opened.input, "\n");
  for (const text of ["2\n", "longer than before\n"]) {
    Deno.writeTextFileSync(path, text);
    assert.equal(await readThrough(opened.input, "\n"), text);
  }
});

testInFolder("after a rotation the old file is drained first, and its last line is ended", async (folder) => {
  const path = `${folder}/log`;
  append(path, "1\n");
  using opened = await follow(path);
  await readThrough(opened.input, "\n");
  Deno.renameSync(path, `${path}.1`);
  append(`${path}.1`, "2\n");
  assert.equal(await readThrough(opened.input, "\n"), "2\n");
  append(path, "");
  const reading = readThrough(opened.input, "4\n");
  append(`${path}.1`, "3");
  append(path, "\ufeff4\n");
  assert.equal(await reading, "3\n4\n");
});

testInFolder("following resumes at its place, in plain and in transcoded text", async (folder) => {
  for (const encoding of ["utf8", "utf16le"]) {
    const path = `${folder}/${encoding}`;
    append(path, Buffer.from("\ufeffé\n2", encoding));
    const place = await placeAfter(path, "2");
    append(path, Buffer.from("3\n", encoding));
    using opened = await follow(path, place);
    assert.deepEqual(opened.input.place(), place);
    assert.equal(await readThrough(opened.input, "\n"), "3\n");
    assert.deepEqual(opened.warnings.all, []);
  }
});

testInFolder("resuming finds a file that was rotated in between", async (folder) => {
  const path = `${folder}/log`;
  append(path, "1\n");
  const place = await placeAfter(path, "\n");
  append(path, "2\n");
  Deno.renameSync(path, `${path}.1`);
  append(path, "3\n");
  using opened = await follow(path, place);
  assert.equal(await readThrough(opened.input, "3\n"), "2\n3\n");
});

testInFolder("resuming warns of a file that was truncated or removed in between", async (folder) => {
  for (const lose of [Deno.truncateSync, Deno.removeSync]) {
    const path = `${folder}/${lose.name}`;
    append(path, "1\n2");
    const place = await placeAfter(path, "2");
    lose(path);
    append(path, "three\n");
    using opened = await follow(path, place);
    assert.equal(await readThrough(opened.input, "three\n"), "\nthree\n");
    assert.match(opened.warnings.all[0], /lines may be missing/);
  }
});
