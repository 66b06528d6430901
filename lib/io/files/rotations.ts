// The files that have borne a followed name, and which of them are still to be read: those that were written to
// since the followed file was last seen under the name, unless they are known to have come before it.

import { messageOf } from "../../errors.ts";
import { pause } from "../../pause.ts";
import { causeOf, codeOf } from "../failure.ts";
import { type Excerpt, type LogFile, modifiedOf } from "./log_file.ts";
import { FolderChanged, type FolderEntry, listRotated, openEntry } from "./rotated_files.ts";
import { oldestFirst, type RotatedName } from "./rotated_names.ts";

/** Older files than so many are told by their time alone. */
const MOST_PASSED = 8;
/** Two files with the same content of this length are taken for copies of one. */
export const TELLING_LENGTH = 256;

/** `incarnation` is absent if the file has been used again, and `tail` if it was not inflated to its end. */
type Passed = { incarnation?: string; head: Excerpt; tail?: Excerpt };

/** Plain JSON, because checkpoints keep it. */
export type History = {
  /** A time of modification, in ms on the file system's own clock. */
  since: number;
  /** The files before the one being read, the latest last. */
  passed: Passed[];
};

type Rotated = FolderEntry & { name: RotatedName };
type Test = (file: LogFile) => Promise<boolean>;

export class Rotations {
  history: History = { since: 0, passed: [] };
  readonly #path: string;
  readonly #warn: (message: string) => void;
  readonly #closing: AbortSignal;
  /** What is known of each file as it was at one time. An unread one may have been read since. */
  readonly #verdicts = new Map<string, "unread" | "passed" | "unreadable">();
  /** The file that was read last. Its present name shows how the rotation names files. */
  #lastInode: string | undefined;

  constructor(path: string, warn: (message: string) => void, closing: AbortSignal) {
    this.#path = path;
    this.#warn = warn;
    this.#closing = closing;
  }

  /** Takes the files that were last written to up to `limit` as read. */
  passUpTo(limit: number, current: LogFile | undefined): Promise<void> {
    return this.#withListing(undefined, async (entries) => {
      const all = candidatesOf(entries).filter(({ modified, inode }) =>
        modified <= limit && inode !== current?.inode
      )
        .sort((a, b) => a.modified - b.modified);
      const doubtful = all.filter(({ name }) => name.isDoubtful).slice(-MOST_PASSED / 4);
      const sure = all.filter(({ name }) => !name.isDoubtful).slice(-MOST_PASSED / 2);
      this.history = { since: current ? modifiedOf(current.stat()) : all.at(-1)?.modified ?? 0, passed: [] };
      for (const entry of [...doubtful, ...sure]) {
        try {
          using file = openEntry(entry);
          const tail = file.isGzipped ? undefined : await file.tail();
          this.pass({ incarnation: file.incarnation, head: await file.head(), tail });
        } catch (thrown) {
          if (thrown instanceof FolderChanged) throw thrown;
          this.#verdicts.set(keyOf(entry), "unreadable");
        }
      }
    });
  }

  pass(file: Passed): void {
    this.history = { ...this.history, passed: [...this.history.passed, file].slice(-MOST_PASSED) };
  }

  /** No file that is still to be read was last written to before this time. */
  moveOnTo(since: number): void {
    if (since !== this.history.since) this.history = { ...this.history, since };
  }

  /** The first file of the folder that has this inode and passes the test. */
  findByInode(inode: string, test: Test): Promise<LogFile | undefined> {
    return this.#withListing(
      inode,
      (entries) => this.#first(entries.filter((entry) => entry.inode === inode), test),
    );
  }

  /** The oldest unread file that passes the test, such as a copy of the one that was being read. */
  findUnread(test: Test): Promise<LogFile | undefined> {
    return this.#withListing(
      this.#lastInode,
      async (entries) =>
        this.#first(
          await this.#unread(entries),
          async (file) => await test(file) && !await this.#isPassed(file),
        ),
    );
  }

  /** The oldest unread file, which from now on counts as the one being read. */
  takeUnread(): Promise<LogFile | undefined> {
    return this.#withListing(this.#lastInode, async (entries) => {
      const unread = await this.#unread(entries);
      const file = await this.#first(unread, async (file) => !await this.#isPassed(file));
      const left = unread.slice(unread.findIndex(({ path }) => path === file?.path));
      if (file) this.moveOnTo(Math.min(...left.map(({ modified }) => modified)));
      return file;
    });
  }

  /**
   * Where a file that has been read has gone: out of the folder, to a name that rotation does not give, to one
   * whose next counter is missing, or to its place in the row.
   */
  trace({ inode }: LogFile): Promise<"gone" | "odd name" | "gap" | "in place"> {
    return this.#withListing(this.#lastInode = inode, (entries) => {
      const entry = entries.find((entry) => entry.inode === inode);
      if (entry?.name === undefined) return entry ? "odd name" : "gone";
      const next = (entry.name.counter ?? 0) - 1;
      return next > 0 && !entries.some(({ name }) => name?.counter === next) ? "gap" : "in place";
    });
  }

  /** Starts `work` again whenever a rotation has come in between. */
  async #withListing<T>(
    inode: string | undefined,
    work: (entries: FolderEntry[]) => T | Promise<T>,
  ): Promise<T> {
    for (;; await pause(1)) {
      this.#closing.throwIfAborted();
      try {
        return await work(listRotated(this.#path, inode));
      } catch (thrown) {
        if (!(thrown instanceof FolderChanged)) throw thrown;
      }
    }
  }

  async #unread(entries: FolderEntry[]): Promise<Rotated[]> {
    const lastName = entries.find(({ inode }) => inode === this.#lastInode)?.name;
    const recent = candidatesOf(entries).filter(({ name, modified }) =>
      modified >= this.history.since && (!name.isDoubtful || lastName?.isDoubtful)
    );
    const keys = new Set(entries.map(keyOf));
    for (const key of this.#verdicts.keys()) if (!keys.has(key)) this.#verdicts.delete(key);
    for (const entry of recent) {
      if (this.#verdicts.has(keyOf(entry)) && entry.inode !== this.#lastInode) continue;
      using file = await this.#first([entry], async (file) => !await this.#isPassed(file));
      if (this.#verdicts.get(keyOf(entry)) !== "unreadable") {
        this.#verdicts.set(keyOf(entry), file ? "unread" : "passed");
      }
    }
    return oldestFirst(recent.filter((entry) => this.#verdicts.get(keyOf(entry)) === "unread"), lastName);
  }

  async #first(entries: FolderEntry[], test: Test): Promise<LogFile | undefined> {
    for (const entry of entries.filter((entry) => this.#verdicts.get(keyOf(entry)) !== "unreadable")) {
      let file: LogFile | undefined;
      try {
        file = openEntry(entry);
        if (await test(file)) return file;
      } catch (thrown) {
        if (thrown instanceof FolderChanged) throw thrown;
        this.#verdicts.set(keyOf(entry), "unreadable");
        const cause = codeOf(thrown) ? `${entry.path}: ${causeOf(thrown)}` : messageOf(thrown);
        this.#warn(`a rotated file cannot be read, so lines may be missing (${cause})`);
      }
      file?.[Symbol.dispose]();
    }
    return undefined;
  }

  async #isPassed(file: LogFile): Promise<boolean> {
    for (const { incarnation, head, tail } of this.history.passed) {
      const isSameFile = incarnation === file.incarnation;
      if (!await file.holds(head) || !(tail ? await file.holds(tail) : isSameFile)) continue;
      if (tail === undefined) return true;
      const length = tail.start + tail.length;
      const hasMore = (await file.bytesAt(length)).length > 0;
      // Another file that has more may only share a header with this one.
      if (!isSameFile && (hasMore || !(file.isGzipped || length >= TELLING_LENGTH))) continue;
      if (hasMore && length === 0) continue;
      if (hasMore) this.#warn(`${file.path} was written to after weir had left it, so lines may be missing`);
      return true;
    }
    return false;
  }
}

/** While a file is being compressed it is there twice, and only the plain one is whole. */
function candidatesOf(entries: FolderEntry[]): Rotated[] {
  const paths = new Set(entries.map(({ path }) => path));
  const hasPlainTwin = ({ path, name }: FolderEntry): boolean =>
    name?.compression !== undefined && paths.has(path.slice(0, -name.compression.length - 1));
  return entries.filter((entry): entry is Rotated =>
    entry.name !== undefined && entry.size > 0 && !hasPlainTwin(entry)
  );
}

function keyOf({ inode, modified, size }: FolderEntry): string {
  return `${inode} ${modified} ${size}`;
}
