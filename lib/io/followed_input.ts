// `--follow`: a file read as it grows, across truncation and rotation, like `tail -F`. Each file that bears the
// name in turn, and each refilling of one, is a generation, and is decoded on its own.

import { concat, NEWLINE, NO_BYTES } from "../bytes.ts";
import { pause } from "../pause.ts";
import { codeOf, failure } from "./failure.ts";
import { fileIdentity, identityOf, splitPath } from "./identity.ts";
import type { LiveInput, OpenOptions } from "./source.ts";
import { type Chunks, decode, plainTextStart, sourceOf, type TextSpec } from "./text.ts";

const READ_SIZE = 1 << 18;
const LONGEST_POLL = 100;
/** So many of the bytes read last are read again, to notice a file that was emptied and has regrown. */
const WITNESS_LENGTH = 256;

type Place = {
  /** The file's identity, or `null` before there is one. */
  file: string | null;
  /** How many of its bytes have been read, and the last of them in base 64. */
  offset: number;
  witness: string;
  /** Bytes of text given, if the file has to be decoded from its start. `null` if it is plain. */
  decoded: number | null;
  /** The last byte of text given. */
  lastByte: number;
};

const startOf = (file: string | null): Place => ({
  file,
  offset: 0,
  witness: "",
  decoded: 0,
  lastByte: NEWLINE,
});

/** One open file and how far it has been read. */
class Generation {
  readonly identity: string;
  offset = 0;
  witness = NO_BYTES;
  readonly #buffer = new Uint8Array(READ_SIZE);

  constructor(readonly file: Deno.FsFile, path: string) {
    this.identity = identityOf(file.statSync(), path);
  }

  moveTo(offset: number, witness: Uint8Array): void {
    this.offset = offset;
    this.witness = witness;
  }

  /** What follows the place, which may be nothing, or `undefined` if what came before has changed. */
  async peek(): Promise<Uint8Array | undefined> {
    const { witness } = this;
    this.file.seekSync(this.offset - witness.length, Deno.SeekMode.Start);
    const count = await this.file.read(this.#buffer) ?? 0;
    const intact = count >= witness.length && witness.every((byte, at) => byte === this.#buffer[at]);
    return intact ? this.#buffer.slice(witness.length, count) : undefined;
  }

  advance(chunk: Uint8Array): void {
    const witness = concat([this.witness, chunk.subarray(-WITNESS_LENGTH)]).slice(-WITNESS_LENGTH);
    this.moveTo(this.offset + chunk.length, witness);
  }
}

export function followedInput(path: string, spec: TextSpec, options: OpenOptions): LiveInput {
  const follower = new Follower(path, spec, options);
  return { kind: "live", ...sourceOf(follower.text(), () => follower.close()), place: () => follower.place };
}

class Follower {
  place: Place;
  readonly #closing = new AbortController();
  #current: Generation | undefined;

  constructor(readonly path: string, readonly spec: TextSpec, readonly options: OpenOptions) {
    this.place = options.resumeAt as Place | undefined ?? startOf(null);
    this.#current = this.#openIfThere(this.place.file === null ? path : this.#whereIs(this.place.file));
    if (!this.#current && this.place.file === null) {
      options.warn(`${spec.name}: no such file yet; waiting for it`);
    }
  }

  close(): void {
    this.#closing.abort();
    this.#closeCurrent();
  }

  async *text(): Chunks {
    try {
      if (this.place.file !== null) yield* this.#resume();
      for (;;) {
        for (let polls = 0; !(this.#current ??= this.#openIfThere(this.path)); polls++) {
          await this.#wait(polls);
        }
        const unfinished = this.place.lastByte !== NEWLINE;
        this.place = startOf(this.#current.identity);
        // The last line of one generation must not run into the first of the next.
        if (unfinished) yield Uint8Array.of(NEWLINE);
        yield* this.#generationText(this.#current);
      }
    } catch (thrown) {
      throw failure(this.spec.name, "read", thrown);
    }
  }

  async *#resume(): Chunks {
    const generation = this.#current;
    generation?.moveTo(this.place.offset, Uint8Array.fromBase64(this.place.witness));
    if (generation?.identity === this.place.file && await generation.peek()) {
      if (this.place.decoded !== null) generation.moveTo(0, NO_BYTES);
      return yield* this.#generationText(generation);
    }
    this.#closeCurrent();
    this.options.warn(
      `${this.spec.name}: the file was truncated or replaced since the checkpoint, so lines may be missing; ` +
        "reading it from its start",
    );
  }

  /** The text of a generation from `place` on. */
  async *#generationText(generation: Generation): Chunks {
    let plain = this.place.decoded === null;
    const given = this.place.decoded ?? 0;
    const raw = this.#raw(generation);
    const text = plain
      ? raw
      : decode(raw, this.spec, (content) => plain = plainTextStart(content) !== undefined);
    let decoded = 0;
    for await (const chunk of text) {
      const fresh = chunk.subarray(Math.max(0, given - decoded));
      decoded += chunk.length;
      if (fresh.length === 0) continue;
      this.place = {
        file: generation.identity,
        offset: generation.offset,
        witness: generation.witness.toBase64(),
        decoded: plain ? null : decoded,
        lastByte: fresh.at(-1)!,
      };
      yield fresh;
    }
    this.#closeCurrent();
  }

  /** Ends when the file has been truncated, or drained after a rotation. */
  async *#raw(generation: Generation): Chunks {
    for (let polls = 0, rotated = false;;) {
      const chunk = await generation.peek();
      if (!chunk) return this.options.inform(`${this.spec.name}: truncated; reading it from its start`);
      if (chunk.length > 0) {
        generation.advance(chunk);
        polls = 0;
        yield chunk;
      } else if (rotated) {
        return this.options.inform(`${this.spec.name}: rotated; following the new file`);
      } else {
        rotated = this.#hasSuccessor(generation);
        if (!rotated) await this.#wait(polls++);
      }
    }
  }

  /** A writer goes on with the old file until it is told, so an empty new file does not count yet. */
  #hasSuccessor(generation: Generation): boolean {
    try {
      const info = Deno.statSync(this.path);
      return info.isFile && info.size > 0 && identityOf(info, this.path) !== generation.identity;
    } catch (thrown) {
      if (codeOf(thrown) === "ENOENT") return false;
      throw thrown;
    }
  }

  /** A file that was rotated while weir was not running is usually still in its folder, under another name. */
  #whereIs(identity: string): string {
    if (fileIdentity(this.path) === identity) return this.path;
    const [folder] = splitPath(this.path);
    const siblings = Array.from(Deno.readDirSync(folder), (entry) => `${folder}/${entry.name}`);
    return siblings.find((sibling) => fileIdentity(sibling) === identity) ?? this.path;
  }

  #openIfThere(path: string): Generation | undefined {
    this.#closing.signal.throwIfAborted();
    try {
      return Deno.statSync(path).isFile ? new Generation(Deno.openSync(path), path) : undefined;
    } catch (thrown) {
      if (codeOf(thrown) === "ENOENT") return undefined;
      throw thrown;
    }
  }

  #closeCurrent(): void {
    this.#current?.file.close();
    this.#current = undefined;
  }

  /** A busy file is looked at again soon, and a quiet one less often. */
  async #wait(polls: number): Promise<void> {
    await pause(Math.min(2 ** polls, LONGEST_POLL), this.#closing.signal);
    this.#closing.signal.throwIfAborted();
  }
}
