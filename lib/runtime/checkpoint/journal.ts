// What was read from a pipe, a socket or a followed file cannot be read again, so it is written down first.
//
// A journal is a row of segments, each named for the offset of its first byte in the input's text.

import { BROKEN_LINE_END, decode, encode, NEWLINE, NO_BYTES } from "../../bytes.ts";
import type { FollowPlace, LiveInput } from "../../io/source.ts";
import type { Folder } from "./folder.ts";
import { readFrames, writeFrame } from "./frames.ts";

/** The first line of each frame. The text that was read follows it. */
interface Note {
  /** Where `--follow` stood after that text. */
  place?: FollowPlace;
  ended?: true;
}

function prefixOf(id: string): string {
  return `journal-${id}-`;
}

export class Journal {
  /** The latest note. */
  note: Note = {};
  private length = 0;
  private endsInNewline = true;
  private readonly prefix: string;
  private segment: Deno.FsFile | undefined = undefined;

  /** Reads what is there, from the offset at which the checkpoint stands, and changes nothing yet. */
  constructor(private readonly folder: Folder, id: string, private readonly from: number, name: string) {
    this.prefix = prefixOf(id);
    const starts = folder.numbers(this.prefix).filter((_, at, all) => (all[at + 1] ?? Infinity) >= from);
    this.length = Math.min(starts[0] ?? 0, from);
    for (const start of starts) {
      if (start !== this.length) throw folder.refusal(`the journal of ${name} is damaged`);
      for (const { note, text } of this.entries(start)) this.count(note, text);
    }
    if (this.length < from) throw folder.refusal(`the journal of ${name} is damaged`);
  }

  static remove(folder: Folder, id: string): void {
    const prefix = prefixOf(id);
    for (const start of folder.numbers(prefix)) Deno.removeSync(folder.pathOf(prefix, start));
  }

  /**
   * Replays the journal, and then reads `source`, which is absent if the input had ended. With `isNewPeer` a
   * line that was cut off is ended, because nothing will complete it.
   */
  inFrontOf(source: LiveInput | undefined, isNewPeer: boolean): LiveInput {
    let replay: Iterator<Uint8Array> | undefined = this.replay(this.folder.numbers(this.prefix), this.length);
    let isClosed = false;
    const read = async (): Promise<Uint8Array | null> => {
      const replayed = this.folder.guarded(() => replay?.next());
      if (replayed?.done === false) return replayed.value;
      const endsCutLine = replay !== undefined && isNewPeer && !this.endsInNewline;
      // Until a followed file gives text, nothing else would tell the next run where this one began.
      const start = replay !== undefined && this.note.place === undefined ? source?.place?.() : undefined;
      if (start) this.folder.guarded(() => this.append({ place: start }, null));
      replay = undefined;
      if (source === undefined) return null;
      const text = endsCutLine ? BROKEN_LINE_END : await source.read();
      if (!isClosed) {
        this.folder.guarded(() => this.append(text ? { place: source.place?.() } : { ended: true }, text));
      }
      return text;
    };
    const close = (): void => {
      isClosed = true;
      replay?.return?.();
      source?.close();
      this.endSegment();
    };
    return { kind: "live", read, close };
  }

  /** Makes it durable. What is read from now on goes to a new segment. */
  sync(): void {
    this.segment?.syncDataSync();
    this.endSegment();
  }

  /** Removes the segments that end before `offset`. So the last one with any text stays, for its note. */
  trim(offset: number): void {
    const starts = this.folder.numbers(this.prefix);
    for (const [at, start] of starts.entries()) {
      if ((starts[at + 1] ?? Infinity) < offset) Deno.removeSync(this.folder.pathOf(this.prefix, start));
    }
  }

  private append(note: Note, text: Uint8Array | null): void {
    // A segment that already has this name holds no text, but only a torn frame or an older note.
    this.segment ??= this.folder.create(this.folder.pathOf(this.prefix, this.length));
    writeFrame(this.segment, encode(`${JSON.stringify(note)}\n`), text ?? NO_BYTES);
    this.count(note, text ?? NO_BYTES);
  }

  private count(note: Note, text: Uint8Array): void {
    this.note = note;
    this.length += text.length;
    if (text.length > 0) this.endsInNewline = text.at(-1) === NEWLINE;
  }

  private *replay(starts: number[], end: number): Generator<Uint8Array> {
    for (const [at, start] of starts.entries()) {
      if ((starts[at + 1] ?? end) <= this.from) continue;
      let offset = start;
      for (const { text } of this.entries(start)) {
        const wanted = text.subarray(Math.max(0, this.from - offset));
        offset += text.length;
        if (wanted.length > 0) yield wanted;
      }
    }
  }

  private entries(start: number): Iterable<{ note: Note; text: Uint8Array }> {
    return readFrames(this.folder.pathOf(this.prefix, start)).map((bytes) => {
      const noteEnd = bytes.indexOf(NEWLINE);
      return { note: JSON.parse(decode(bytes, 0, noteEnd)), text: bytes.subarray(noteEnd + 1) };
    });
  }

  private endSegment(): void {
    this.segment?.close();
    this.segment = undefined;
  }
}
