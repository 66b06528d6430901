import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { open, readThrough, testInFolder } from "./support.ts";

const append = (path, data) => Deno.writeFileSync(path, Buffer.from(data), { append: true });
const follow = (path, resumeAt) => open(path, { follow: true, resumeAt });
const saved = (place) => JSON.parse(JSON.stringify(place));

/** The place after reading through `ending`, as a checkpoint would keep it. */
async function placeAfter(path, ending) {
  using opened = await follow(path);
  await readThrough(opened.input, ending);
  return saved(opened.input.place());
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

/** Each changes the folder as one rotation does, and leaves an empty `app.log`. `turn` counts from 1. */
const ROTATIONS = {
  "renaming with counters": (folder) => {
    shift(folder, "");
    renew(folder, "app.log.1");
  },
  "renaming with rising counters": (folder, turn) => renew(folder, `app.log.${turn}`),
  "renaming with dates": (folder, turn) => renew(folder, `app.log-2024030${turn}`),
  "renaming with dates before the extension": (folder, turn) => renew(folder, `app-2024-03-0${turn}.log`),
  "renaming with counters before the extension": (folder, turn) => renew(folder, `app.${turn}.log`),
  "renaming and gzip": (folder) => {
    shift(folder, ".gz");
    renew(folder, "app.log.1");
    compress(`${folder}/app.log.1`);
  },
  "renaming, with gzip one turn later": (folder, turn) => {
    if (turn > 1) compress(`${folder}/app.log.1`);
    shift(folder, ".gz");
    renew(folder, "app.log.1");
  },
  "copying and truncating": (folder) => {
    shift(folder, "");
    Deno.copyFileSync(`${folder}/app.log`, `${folder}/app.log.1`);
    Deno.truncateSync(`${folder}/app.log`);
  },
};

function shift(folder, extension) {
  const names = [...Deno.readDirSync(folder)].map(({ name }) => name);
  for (let count = 8; count > 0; count--) {
    const [from, to] = [count, count + 1].map((counter) => `app.log.${counter}${extension}`);
    if (names.includes(from)) Deno.renameSync(`${folder}/${from}`, `${folder}/${to}`);
  }
}

function renew(folder, name) {
  Deno.renameSync(`${folder}/app.log`, `${folder}/${name}`);
  append(`${folder}/app.log`, "");
}

function compress(path) {
  append(`${path}.gz`, gzipSync(Deno.readFileSync(path)));
  Deno.removeSync(path);
}

for (const [way, rotate] of Object.entries(ROTATIONS)) {
  for (const state of ["stopped", "blocked"]) {
    testInFolder(
      `every file of three rotations by ${way} is read in order, when weir was ${state}`,
      async (folder) => {
        const path = `${folder}/app.log`;
        append(path, "head\nbefore the start\n");
        rotate(folder, 1);
        append(`${folder}/app-error.log`, "another log\n");
        append(path, "head\n1\n");
        using first = await follow(path);
        await readThrough(first.input, "1\n");
        if (state === "stopped") first.input.close();
        append(path, "2\n");
        for (const [index, text] of ["head\n", "head\n3\n", "head\n4\n"].entries()) {
          rotate(folder, index + 2);
          append(path, text);
        }
        using opened = state === "stopped" ? await follow(path, saved(first.input.place())) : first;
        assert.equal(await readThrough(opened.input, "4\n"), "2\nhead\nhead\n3\nhead\n4\n");
        rotate(folder, 5);
        append(path, "5\n");
        assert.equal(await readThrough(opened.input, "5\n"), "5\n");
        assert.deepEqual(opened.warnings.all, []);
      },
    );
  }
}

for (const way of ["renaming with counters", "renaming and gzip", "copying and truncating"]) {
  for (const state of ["empty", "missing"]) {
    testInFolder(
      `a file that was ${state} at the stop is read after a rotation by ${way}`,
      async (folder) => {
        const path = `${folder}/app.log`;
        if (state === "empty") append(path, "");
        using first = await follow(path);
        append(path, "1\n");
        ROTATIONS[way](folder, 1);
        append(path, "2\n");
        using opened = await follow(path, saved(first.input.place()));
        assert.equal(await readThrough(opened.input, "2\n"), "1\n2\n");
        assert.deepEqual(opened.warnings.all, []);
      },
    );
  }
}

testInFolder("a file in between is read though the newest is still empty", async (folder) => {
  const path = `${folder}/app.log`;
  append(path, "1\n");
  using opened = await follow(path);
  await readThrough(opened.input, "\n");
  ROTATIONS["renaming with counters"](folder);
  append(path, "2\n");
  ROTATIONS["renaming with counters"](folder);
  assert.equal(await readThrough(opened.input, "\n"), "2\n");
});

const LOSSES = {
  "has been removed": (folder) => Deno.removeSync(`${folder}/app.log.1`),
  "is compressed in another way": (folder) =>
    Deno.renameSync(`${folder}/app.log.1`, `${folder}/app.log.1.xz`),
  "is damaged": (folder) => Deno.renameSync(`${folder}/app.log.1`, `${folder}/app.log.1.gz`),
};

for (const [fate, lose] of Object.entries(LOSSES)) {
  testInFolder(`a file in between that ${fate} gets a warning`, async (folder) => {
    const path = `${folder}/app.log`;
    append(path, "1\n");
    const place = await placeAfter(path, "\n");
    for (const text of ["2\n", "3\n"]) {
      ROTATIONS["renaming with counters"](folder);
      append(path, text);
    }
    lose(folder);
    using opened = await follow(path, place);
    assert.equal(await readThrough(opened.input, "\n"), "3\n");
    assert.match(opened.warnings.all.join(), /lines may be missing/);
  });
}

testInFolder("a log that only looks rotated is left alone", async (folder) => {
  const path = `${folder}/app.log`;
  append(path, "1\n");
  const place = await placeAfter(path, "\n");
  renew(folder, "app.log.1");
  for (const other of ["app-2.log", "app.log.bak", "app2.log.1"]) append(`${folder}/${other}`, "other\n");
  append(path, "2\n");
  using opened = await follow(path, place);
  assert.equal(await readThrough(opened.input, "\n"), "2\n");
});

for (const state of ["stopped", "running"]) {
  testInFolder(`a file under a new inode is known by its content, when weir was ${state}`, async (folder) => {
    const path = `${folder}/log`;
    append(path, "1\n");
    using first = await follow(path);
    await readThrough(first.input, "\n");
    append(`${folder}/copy`, "1\n2\n");
    Deno.renameSync(`${folder}/copy`, path);
    using opened = state === "stopped" ? await follow(path, saved(first.input.place())) : first;
    assert.equal(await readThrough(opened.input, "\n"), "2\n");
    assert.deepEqual(opened.warnings.all, []);
  });
}

testInFolder("the place that version 1 saved is taken up, also after two rotations", async (folder) => {
  const path = `${folder}/app.log`;
  append(path, "1\n");
  const { file, offset, witness, decoded, lastByte } = await placeAfter(path, "\n");
  append(path, "2\n");
  Deno.utimeSync(path, 1000, 1000);
  for (const text of ["3\n", "4\n"]) {
    ROTATIONS["renaming with counters"](folder);
    append(path, text);
  }
  using opened = await follow(path, { file, offset, witness, decoded, lastByte });
  assert.equal(await readThrough(opened.input, "4\n"), "2\n3\n4\n");
});

testInFolder("the hole that a writer leaves after a truncation is no part of a line", async (folder) => {
  const path = `${folder}/log`;
  using writer = Deno.openSync(path, { write: true, create: true });
  using opened = await follow(path);
  for (const text of ["1\n", `${"x".repeat(300_000)}\n`, "3\n"]) {
    writer.truncateSync();
    writer.writeSync(Buffer.from(text));
    assert.ok(await readThrough(opened.input, "\n") === text);
  }
  await opened.warnings.matching(/truncated.*may be missing/);
});
