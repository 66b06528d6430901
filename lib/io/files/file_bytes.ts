// Whole reads and writes on a regular file, of which Deno's own may do only a part.

export function writeFully(file: Deno.FsFile, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) done += file.writeSync(bytes.subarray(done));
}

/** Gives fewer than `length` bytes only at the end of the file. */
export function readFully(file: Deno.FsFile, offset: number, length: number): Uint8Array {
  return readInto(file, offset, new Uint8Array(length));
}

/** Gives the part of `bytes` that it has filled. */
export function readInto(file: Deno.FsFile, offset: number, bytes: Uint8Array): Uint8Array {
  const { length } = bytes;
  file.seekSync(offset, Deno.SeekMode.Start);
  let filled = 0;
  for (let count; filled < length && (count = file.readSync(bytes.subarray(filled)));) filled += count;
  return bytes.subarray(0, filled);
}
