import assert from "node:assert/strict";
import { fileIdentity, findFile, identityOf, inodeOf } from "../../lib/io/files/identity.ts";
import { shell, testInFolder } from "./support.ts";

testInFolder("every name of one file has one identity", async (folder) => {
  await shell(folder, "touch a b; ln a hard; ln -s a soft; mkfifo fifo");
  const identity = (name) => fileIdentity(`${folder}/${name}`);
  assert.equal(new Set(["a", "./a", "hard", "soft"].map(identity)).size, 1);
  assert.notEqual(identity("a"), identity("b"));
  assert.deepEqual([identity("fifo"), identity("."), fileIdentity("/dev/null")], [
    undefined,
    undefined,
    undefined,
  ]);
});

testInFolder("every name of a file that is yet to be made has one identity", async (folder) => {
  await shell(folder, "mkdir -p d/e; ln -s d/e deep; ln -s d/new dangling");
  const names = ["d/new", "d//./new", "deep/../new", "dangling", "d/none/../new"];
  const identities = new Set(names.map((name) => fileIdentity(`${folder}/${name}`)));
  assert.equal(identities.size, 1);
  assert.ok(!identities.has(undefined) && !identities.has(fileIdentity(`${folder}/new`)));
});

testInFolder("a redirected descriptor has its file's identity, and a pipe has none", async (folder) => {
  Deno.writeTextFileSync(
    `${folder}/show.ts`,
    `import { descriptorIdentity } from "${import.meta.resolve("../../lib/io/files/identity.ts")}";
     console.log(\`\${await descriptorIdentity(0)} \${await descriptorIdentity(1)}\`);`,
  );
  const { out } = await shell(folder, '"$DENO" run -q --allow-read show.ts < show.ts');
  assert.equal(out, `${fileIdentity(`${folder}/show.ts`)} undefined\n`);
});

testInFolder("files whose large inode numbers are rounded to one are told apart", async (folder) => {
  await shell(folder, "touch in out; ln -s in link");
  const rounded = { dev: 1, ino: 2 ** 60, nlink: 1, birthtime: null };
  const [input, output, link] = ["in", "out", "link"].map((name) => identityOf(rounded, `${folder}/${name}`));
  const files = new Map([[input, "the input"]]);
  assert.deepEqual([findFile(files, output), findFile(files, link)], [undefined, "the input"]);
  // A descriptor has no path, so it may be either.
  assert.equal(findFile(files, inodeOf(rounded)), "the input");
  assert.equal(findFile(new Map([[inodeOf(rounded), "stdin"]]), output), "stdin");
});
