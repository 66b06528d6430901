import assert from "node:assert/strict";
import { FileFan } from "../../lib/io/files/file_fan.ts";
import { fileName } from "../../lib/io/files/file_name.ts";
import { fileIdentity } from "../../lib/io/files/identity.ts";
import { bytes, joined, shell, testInFolder } from "./support.ts";

const fanAt = (template, options) => new FileFan(template, { forbidden: new Map(), ...options });
const add = (file, text) => file.append(bytes(`<${text}>`), 1, 1 + bytes(text).length);
const contents = (folder) =>
  Object.fromEntries(
    Deno.readDirSync(folder).map(({ name }) => [name, Deno.readTextFileSync(`${folder}/${name}`)]),
  );

Deno.test("ordinary values stay readable and all else is escaped", () => {
  const names = {
    "p-1_a.b@c": "p-1_a.b@c",
    "Zürich日本": "Zürich日本",
    "..": "%2E.",
    "-rf": "%2Drf",
    "a/b": "a%2Fb",
    "a%2Fb": "a%252Fb",
    "a b\n~$&": "a%20b%0A%7E%24%26",
    "\u202e\ufeff\u3164": "%E2%80%AE%EF%BB%BF%E3%85%A4",
    "": "%",
  };
  for (const [value, name] of Object.entries(names)) assert.equal(fileName(bytes(value), 255), name);
  assert.equal(fileName(joined([0xff], "true", [0xed, 0xa0, 0x80, 0xc3]), 255), "%FFtrue%ED%A0%80%C3");
});

Deno.test("every value of up to three awkward bytes has its own name", () => {
  const alphabet = [...bytes("%2E./-a~é日"), 0, 0xff, 0xed, 0xef, 0xbf, 0xbd];
  const longer = (values) => values.flatMap((value) => alphabet.map((byte) => [...value, byte]));
  const values = [...longer([[]]), ...longer(longer([[]])), ...longer(longer(longer([[]])))];
  const names = values.map((value) => fileName(Uint8Array.from(value), 255));
  assert.equal(new Set(names).size, values.length);
  for (const name of names) assert.doesNotMatch(name, /^[.-]|[/\p{C}\ufffd]/u);
});

testInFolder("long values are cut to fit the template, and stay apart", (folder) => {
  const fan = fanAt(`${folder}/{}-{}.ndjson`);
  for (const end of ["1", "2"]) add(fan.file(bytes("é".repeat(300) + end)), end);
  fan.close();
  assert.deepEqual(Object.values(contents(folder)).sort(), ["1\n", "2\n"]);
  for (const name of Object.keys(contents(folder))) assert.match(name, /^(é+~[0-9a-f]{32})-\1\.ndjson$/);
});

testInFolder("folders are made, files are emptied at first use, and flush shows what was added", (folder) => {
  for (const text of ["old and long", "new"]) {
    const fan = fanAt(`${folder}/$&/{}/{}.txt`);
    const file = fan.file(bytes("a"));
    for (const times of [1, 2]) {
      add(file, text);
      fan.flush();
      assert.deepEqual(contents(`${folder}/$&/a`), { "a.txt": `${text}\n`.repeat(times) });
    }
    fan.close();
  }
});

testInFolder("more values and data than fit in descriptors or buffers arrive in order", async (folder) => {
  Deno.writeTextFileSync(
    `${folder}/fan.ts`,
    `import { FileFan } from "${import.meta.resolve("../../lib/io/files/file_fan.ts")}";
     const bytes = (text) => new TextEncoder().encode(text);
     const fan = new FileFan("out/{}", { forbidden: new Map() });
     const files = Array.from({ length: 300 }, (_, index) => fan.file(bytes("v" + index)));
     for (let round = 0; round < 50; round++) {
       files.forEach((file, index) => {
         const line = bytes((index + ":" + round).padEnd(index === 7 ? 6000 * round : 2000));
         file.append(line, 0, line.length);
       });
     }
     fan.close();`,
  );
  const { err } = await shell(folder, 'ulimit -n 64; "$DENO" run -q --allow-read --allow-write fan.ts');
  assert.equal(err, "");
  const files = contents(`${folder}/out`);
  for (let index = 0; index < 300; index++) {
    const expected = Array.from({ length: 50 }, (_, round) => `${index}:${round}\n`).join("");
    assert.equal(files[`v${index}`].replaceAll(" ", ""), expected);
  }
});

testInFolder("an input, another sink, a link and a FIFO are refused untouched", async (folder) => {
  await shell(folder, "echo 1 > input; echo 2 > target; ln -s target link; ln -s none dangling; mkfifo fifo");
  const forbidden = new Map(
    ["input", "late", "bad"].map((name) => [fileIdentity(`${folder}/${name}`), `the ${name}`]),
  );
  Deno.writeTextFileSync(`${folder}/late`, "3\n");
  const fan = fanAt(`${folder}/{}`, { forbidden });
  for (const name of ["input", "late", "bad"]) {
    assert.throws(() => fan.file(bytes(name)), RegExp(`also the ${name}`));
  }
  for (const name of ["link", "dangling"]) {
    assert.throws(() => fan.file(bytes(name)), /^RunError.*symbolic link/);
  }
  assert.throws(() => fan.file(bytes("fifo")), /^RunError.*not a regular file/);
  fan.close();
  assert.equal((await shell(folder, "cat input target late; ls bad none")).out, "1\n2\n3\n");
});

testInFolder("two names of one file, as where case is folded, do not empty each other", async (folder) => {
  await shell(folder, "echo old > a; ln a A");
  const fan = fanAt(`${folder}/{}`);
  add(fan.file(bytes("a")), "1");
  const keep = fan.sync();
  add(fan.file(bytes("A")), "2");
  fan.close();
  assert.equal(contents(folder).a, "1\n2\n");
  const resumed = fanAt(`${folder}/{}`, { keep });
  add(resumed.file(bytes("A")), "3");
  resumed.close();
  assert.equal(contents(folder).a, "1\n3\n");
});

testInFolder("a resumed fan cuts files back, and remembers those it has not used again", (folder) => {
  const fan = fanAt(`${folder}/{}`);
  const [a, b] = [fan.file(bytes("a")), fan.file(bytes("b"))];
  add(a, "1");
  add(b, "22");
  const keep = fan.sync();
  add(a, "lost");
  add(fan.file(bytes("c")), "lost");
  fan.close();

  const resumed = fanAt(`${folder}/{}`, { keep });
  for (const name of ["a", "c"]) add(resumed.file(bytes(name)), "3");
  assert.deepEqual(resumed.sync(), { [`${folder}/a`]: 4, [`${folder}/b`]: 3, [`${folder}/c`]: 2 });
  resumed.close();
  assert.deepEqual(contents(folder), { a: "1\n3\n", b: "22\n", c: "3\n" });

  Deno.truncateSync(`${folder}/b`, 1);
  assert.throws(() => fanAt(`${folder}/{}`, { keep }), /^RunError: .*b: it has 1 of the 3 bytes/);
});
