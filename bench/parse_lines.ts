// A yardstick: `JSON.parse` of every line of the files named, and nothing else.

const buffer = new Uint8Array(1 << 16);
for (const path of Deno.args) {
  using file = Deno.openSync(path);
  const decoder = new TextDecoder();
  let unfinished = "";
  for (let count; (count = file.readSync(buffer)) !== null;) {
    const lines = (unfinished + decoder.decode(buffer.subarray(0, count), { stream: true })).split("\n");
    unfinished = lines.pop()!;
    for (const line of lines) JSON.parse(line);
  }
}
