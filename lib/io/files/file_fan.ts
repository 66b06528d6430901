// The files of `split --by`: one for each value, on bounded memory and a bounded number of descriptors.

import { NEWLINE, NO_BYTES } from "../../bytes.ts";
import { RunError } from "../../errors.ts";
import { makeFolders, syncFolder } from "./durable.ts";
import { codeOf, unlessMissing } from "../failure.ts";
import { writeFully } from "./file_bytes.ts";
import { fileName, roomInTemplate } from "./file_name.ts";
import { findFile, identityOf, isPlaceIdentity, placeIdentity, splitPath } from "./identity.ts";
import { checkKept, writing } from "../writing.ts";

const MAX_BUFFERED = 16 << 20;
const SMALLEST_BUFFER = 256;
const LARGEST_BUFFER = 1 << 18;
const MAX_OPEN = 16;

export interface FanFile {
  /** Adds `bytes[start, end)` and a newline. */
  append(bytes: Uint8Array, start: number, end: number): void;
}

export interface RawFanFile extends FanFile {
  readonly path: string;
  /** Adds bytes that need not be lines. */
  write(bytes: Uint8Array): void;
}

/** What a run writes the files of `split --by` through, whatever their format. */
export interface Fan {
  file(name: Uint8Array): FanFile;
  flush(): void;
  sync(): Record<string, number>;
  close(): void | Promise<void>;
}

export interface FanOptions {
  /** Files that must not be touched: their identities, and what the user calls them. */
  forbidden: Map<string, string>;
  /** Lengths by path, as `sync` gave them. These files are cut back and appended to, not emptied. */
  keep?: Record<string, number>;
  /** Makes of a piece of a file what is appended to it. */
  compress?(bytes: Uint8Array): Uint8Array;
}

class BufferedFile implements RawFanFile {
  buffer = NO_BYTES;
  filled = 0;
  /** What `append` may fill. It is 0 until the fan knows that there is something to flush. */
  capacity = 0;
  /** Whether this run has cut the file to its `length`. */
  claimed = false;
  durable = true;

  constructor(
    readonly path: string,
    readonly identity: string,
    public length: number,
    readonly makeRoom: (file: BufferedFile, size: number) => void,
  ) {}

  append(bytes: Uint8Array, start: number, end: number): void {
    const size = end - start;
    if (this.filled + size >= this.capacity) this.makeRoom(this, size + 1);
    this.buffer.set(bytes.subarray(start, end), this.filled);
    this.buffer[this.filled + size] = NEWLINE;
    this.filled += size + 1;
  }

  write(bytes: Uint8Array): void {
    if (this.filled + bytes.length > this.capacity) this.makeRoom(this, bytes.length);
    this.buffer.set(bytes, this.filled);
    this.filled += bytes.length;
  }
}

export class FileFan implements Fan {
  readonly #templateParts: string[];
  readonly #nameRoom: number;
  readonly #forbidden: Map<string, string>;
  readonly #forbidsPlaces: boolean;
  readonly #compress: (bytes: Uint8Array) => Uint8Array;
  /** By identity, because two names are one file where the file system folds case. */
  readonly #files = new Map<string, BufferedFile>();
  /** The least recently used comes first. */
  readonly #open = new Map<BufferedFile, Deno.FsFile>();
  readonly #unflushed = new Set<BufferedFile>();
  readonly #buffered = new Set<BufferedFile>();
  /** Those with entries that a power cut could still undo. */
  readonly #unsyncedFolders = new Set<string>();
  #bufferedSize = 0;
  #lastFolder = "";

  /** `template` is a path in which each `{}` stands for the value. */
  constructor(template: string, { forbidden, keep = {}, compress = (bytes) => bytes }: FanOptions) {
    this.#compress = compress;
    this.#templateParts = template.split("{}");
    this.#nameRoom = roomInTemplate(template);
    this.#forbidden = forbidden;
    this.#forbidsPlaces = forbidden.keys().some(isPlaceIdentity);
    for (const [path, length] of Object.entries(keep)) {
      const info = writing(path, () => existing(path));
      checkKept(path, info?.size ?? 0, length);
      if (info) this.#register(path, info, length);
    }
  }

  /** Makes or empties the file of a value. */
  file(name: Uint8Array): RawFanFile {
    const path = this.#templateParts.join(fileName(name, this.#nameRoom));
    return writing(path, () => {
      if (this.#forbidsPlaces) this.#checkAllowed(path, placeIdentity(path));
      const info = existing(path);
      if (!info) return this.#create(path);
      const identity = identityOf(info, path);
      this.#checkAllowed(path, identity);
      const file = this.#files.get(identity) ?? this.#register(path, info, 0);
      if (!file.claimed) {
        this.#descriptor(file).truncateSync(file.length);
        file.claimed = true;
        file.durable = false;
      }
      return file;
    });
  }

  flush(): void {
    for (const file of this.#unflushed) {
      this.#writeOut(file);
      file.capacity = 0;
    }
    this.#unflushed.clear();
  }

  /** Makes every file durable, and gives their lengths by path. */
  sync(): Record<string, number> {
    this.flush();
    for (const file of this.#files.values()) {
      if (!file.durable) writing(file.path, () => this.#descriptor(file).syncDataSync());
      file.durable = true;
    }
    for (const folder of this.#unsyncedFolders) writing(folder, () => syncFolder(folder));
    this.#unsyncedFolders.clear();
    return Object.fromEntries(this.#files.values().map((file) => [file.path, file.length]));
  }

  close(): void {
    try {
      this.flush();
    } finally {
      for (const descriptor of this.#open.values()) descriptor.close();
      this.#open.clear();
    }
  }

  #checkAllowed(path: string, identity: string): void {
    const other = findFile(this.#forbidden, identity);
    if (other === undefined) return;
    throw new RunError(
      `${path}: it is also ${other}, which would be overwritten; point --to at another folder`,
    );
  }

  #register(path: string, info: Deno.FileInfo, length: number): BufferedFile {
    const file = new BufferedFile(path, identityOf(info, path), length, this.#makeRoom);
    this.#files.set(file.identity, file);
    this.#unsyncedFolders.add(splitPath(path)[0]);
    return file;
  }

  #create(path: string): BufferedFile {
    const [folder] = splitPath(path);
    const parents = folder === this.#lastFolder ? [] : makeFolders(folder);
    for (const parent of parents) this.#unsyncedFolders.add(parent);
    this.#lastFolder = folder;
    // `createNew` does not follow a link that has appeared since the check.
    const descriptor = this.#openWithinLimit(path, { append: true, createNew: true });
    const file = this.#register(path, descriptor.statSync(), 0);
    this.#open.set(file, descriptor);
    file.claimed = true;
    file.durable = false;
    return file;
  }

  #descriptor(file: BufferedFile): Deno.FsFile {
    let descriptor = this.#open.get(file);
    if (!descriptor) {
      descriptor = this.#openWithinLimit(file.path, { append: true });
      if (identityOf(descriptor.statSync(), file.path) !== file.identity) {
        descriptor.close();
        throw new RunError(
          `${file.path}: it was replaced during the run; leave the folder alone until weir ends`,
        );
      }
    }
    this.#open.delete(file);
    this.#open.set(file, descriptor);
    return descriptor;
  }

  #openWithinLimit(path: string, options: Deno.OpenOptions): Deno.FsFile {
    if (this.#open.size >= MAX_OPEN) this.#closeOldest();
    for (;;) {
      try {
        return Deno.openSync(path, options);
      } catch (thrown) {
        if (codeOf(thrown) !== "EMFILE" || this.#open.size === 0) throw thrown;
        this.#closeOldest();
      }
    }
  }

  #closeOldest(): void {
    const [file, descriptor] = this.#open.entries().next().value!;
    descriptor.close();
    this.#open.delete(file);
  }

  readonly #makeRoom = (file: BufferedFile, size: number): void => {
    if (file.filled + size > LARGEST_BUFFER) this.#writeOut(file);
    if (file.filled + size > file.buffer.length) {
      const doubled = Math.min(Math.max(file.buffer.length * 2, SMALLEST_BUFFER), LARGEST_BUFFER);
      const larger = new Uint8Array(Math.max(doubled, file.filled + size));
      if (this.#bufferedSize + larger.length - file.buffer.length > MAX_BUFFERED) this.#releaseBuffers();
      larger.set(file.buffer);
      this.#bufferedSize += larger.length - file.buffer.length;
      file.buffer = larger;
      this.#buffered.add(file);
    }
    file.capacity = file.buffer.length;
    this.#unflushed.add(file);
  };

  #releaseBuffers(): void {
    this.flush();
    for (const file of this.#buffered) file.buffer = NO_BYTES;
    this.#buffered.clear();
    this.#bufferedSize = 0;
  }

  #writeOut(file: BufferedFile): void {
    if (file.filled === 0) return;
    const bytes = this.#compress(file.buffer.subarray(0, file.filled));
    // Emptied first, so that closing after a failure does not write a part twice.
    file.filled = 0;
    writing(file.path, () => writeFully(this.#descriptor(file), bytes));
    file.length += bytes.length;
    file.durable = false;
  }
}

/** The regular file at `path`, if anything is there. */
function existing(path: string): Deno.FileInfo | undefined {
  const info = unlessMissing(() => Deno.lstatSync(path));
  if (info === undefined || info.isFile) return info;
  const what = info.isSymlink ? "a symbolic link" : "not a regular file";
  throw new RunError(`${path}: it is ${what}; remove it, or point --to at another folder`);
}
