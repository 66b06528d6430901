// The files that have borne a followed name, and which of them are still to be read: those that were written to
// since the followed file was last seen under the name, unless they are known to have come before it.

import { messageOf } from "../errors.ts";
import { causeOf, codeOf } from "./failure.ts";
import { inodeOf, splitPath } from "./identity.ts";
import { LogFile, modifiedOf, type Stretch } from "./log_file.ts";
import { oldestFirst, parseRotatedName, type RotatedName } from "./rotated_names.ts";

/** Older files than so many are told by their time alone. */
const MOST_PASSED = 8;
/** Two files with the same content of this length are taken for copies of one. */
export const TELLING_LENGTH = 256;

/** `incarnation` is absent if the file has been used again, and `tail` if it was not inflated to its end. */
export type Passed = { incarnation?: string; head: Stretch; tail?: Stretch };

/** Plain JSON, because checkpoints keep it. */
export type History = {
  /** A time of modification, in ms on the file system's own clock. */
  since: number;
  /** The files before the one being read, the latest last. */
  passed: Passed[];
};

interface Entry {
  path: string;
  inode: string;
  size: number;
  modified: number;
  name: RotatedName | undefined;
}

type Rotated = Entry & { name: RotatedName };

/** Where the file that was read last has gone. */
export interface Trail {
  /** Absent if it is no longer in the folder, or under a name that rotation does not give. */
  name?: RotatedName;
  /** The counter that would come after its own is missing. */
  hasGap: boolean;
}

export class Rotations {
  history: History = { since: 0, passed: [] };
  readonly #path: string;
  readonly #warn: (message: string) => void;
  readonly #unreadable = new Set<string>();
  #lastWarning = "";
  /** The name under which the file that was read last has been found. */
  #lastName: RotatedName | undefined;

  constructor(path: string, warn: (message: string) => void) {
    this.#path = path;
    this.#warn = warn;
  }

  /** Takes the files that were last written to before `limit` as read. */
  async passUpTo(limit: number, current: LogFile | undefined): Promise<void> {
    const all = this.#rotated(true).filter(({ modified, inode }) =>
      modified <= limit && inode !== current?.inode
    )
      .sort((a, b) => a.modified - b.modified);
    const [doubtful, sure] = [true, false].map((is) => all.filter(({ name }) => name.isDoubtful === is));
    const earlier = [...doubtful!.slice(-MOST_PASSED / 4), ...sure!.slice(-MOST_PASSED / 2)];
    const since = current ? modifiedOf(current.stat()) : all.at(-1)?.modified ?? 0;
    this.history = { since, passed: [] };
    for (const entry of earlier) {
      try {
        using file = open(entry)!;
        const tail = file.isGzipped ? undefined : await file.tail();
        this.pass({ incarnation: file.incarnation, head: await file.head(), tail });
      } catch {
        this.#unreadable.add(keyOf(entry));
      }
    }
  }

  pass(file: Passed): void {
    this.history = { ...this.history, passed: [...this.history.passed, file].slice(-MOST_PASSED) };
  }

  /** The file being read still had the name when it had this time. */
  sawNamed(modified: number): void {
    if (modified !== this.history.since) this.history = { ...this.history, since: modified };
  }

  /** Changes when a file is added to the folder, or renamed in it. */
  get folderTime(): number {
    return attempt(() => modifiedOf(Deno.statSync(this.#folder()[0]))) ?? 0;
  }

  /** The first file of the folder that has this inode and passes the test. */
  findByInode(inode: string, test: (file: LogFile) => Promise<boolean>): Promise<LogFile | undefined> {
    return this.#first(this.#entries(() => true).filter((entry) => entry.inode === inode), test);
  }

  /** The oldest unread file that passes the test, such as a copy of the one that was being read. */
  async findUnread(test: (file: LogFile) => Promise<boolean>): Promise<LogFile | undefined> {
    return await this.#first(await this.#unread(), test);
  }

  /** The oldest unread file, which from now on counts as the one being read. */
  async takeUnread(): Promise<LogFile | undefined> {
    const unread = await this.#unread();
    // A rotation may just have given its name to another.
    const file = await this.#first(unread, async (file) => !await this.#isPassed(file));
    if (file) this.sawNamed(Math.min(...unread.map(({ modified }) => modified)));
    return file;
  }

  /** `undefined` if the file is no longer in the folder. */
  trace(file: LogFile): Trail | undefined {
    const entries = this.#entries(() => true);
    const entry = entries.find(({ inode, path }) => inode === file.inode && file.statAt(path));
    const name = this.#lastName = entry?.name ?? (entry && { isDoubtful: false });
    const next = (name?.counter ?? 0) - 1;
    return entry &&
      { name: entry.name, hasGap: next > 0 && !entries.some(({ name }) => name?.counter === next) };
  }

  async #first(entries: Entry[], test: (file: LogFile) => Promise<boolean>): Promise<LogFile | undefined> {
    for (const entry of entries.filter((entry) => !this.#unreadable.has(keyOf(entry)))) {
      let file: LogFile | undefined;
      try {
        file = open(entry);
        if (file && await test(file)) return file;
      } catch (thrown) {
        this.#unreadable.add(keyOf(entry));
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
      // A file that has more may only share a header with this one.
      if (!isSameFile && (hasMore || !(file.isGzipped || length >= TELLING_LENGTH))) continue;
      if (hasMore && length === 0) continue;
      if (hasMore) this.#warnOnce(`${file.path} was written to after its successor, so lines may be missing`);
      return true;
    }
    return false;
  }

  #warnOnce(message: string): void {
    if (message !== this.#lastWarning) this.#warn(this.#lastWarning = message);
  }

  async #unread(): Promise<Rotated[]> {
    const unread: Rotated[] = [];
    for (const entry of this.#rotated(this.#lastName?.isDoubtful ?? false)) {
      if (entry.modified < this.history.since) continue;
      using file = await this.#first([entry], async (file) => !await this.#isPassed(file));
      if (file) unread.push(entry);
    }
    return oldestFirst(unread, this.#lastName);
  }

  #rotated(withDoubtful: boolean): Rotated[] {
    const entries = this.#entries((name) => name !== undefined && (withDoubtful || !name.isDoubtful));
    const paths = new Set(entries.map(({ path }) => path));
    // While a file is being compressed, it is there twice.
    return (entries as Rotated[]).filter(({ path, name: { compression }, size }) =>
      size > 0 && !(compression && paths.has(path.slice(0, -compression.length - 1)))
    );
  }

  /** Rotation renames one file after another, so the folder is listed until it holds still. */
  #entries(isWanted: (name: RotatedName | undefined) => boolean): Entry[] {
    const keysOf = (entries: Entry[]): string => entries.map(({ path, inode }) => `${path} ${inode}`).join();
    let entries = this.#list(isWanted);
    for (let tries = 0; tries < 3; tries++) {
      const before = keysOf(entries);
      if (keysOf(entries = this.#list(isWanted)) === before) break;
    }
    return entries;
  }

  #list(isWanted: (name: RotatedName | undefined) => boolean): Entry[] {
    const [folder, realName] = this.#folder();
    const [, givenName] = splitPath(this.#path);
    const entries: Entry[] = [];
    for (const { name: spelled } of attempt(() => [...Deno.readDirSync(folder)]) ?? []) {
      const name = parseRotatedName(spelled, realName) ?? parseRotatedName(spelled, givenName);
      const path = `${folder}/${spelled}`;
      const info = spelled !== realName && isWanted(name) ? attempt(() => Deno.lstatSync(path)) : undefined;
      if (info?.isFile) {
        entries.push({ path, name, inode: inodeOf(info), size: info.size, modified: modifiedOf(info) });
      }
    }
    return entries;
  }

  /** The name may be a link, and then it is the target that is rotated. */
  #folder(): [folder: string, name: string] {
    return splitPath(attempt(() => Deno.realPathSync(this.#path)) ?? this.#path);
  }
}

function open({ path, name }: Entry): LogFile | undefined {
  const compression = name?.compression;
  if (compression === undefined || compression === "gz") return LogFile.open(path, compression === "gz");
  throw new Error(`${path}: weir inflates only gzip; have the rotation use that`);
}

function keyOf({ inode, modified }: Entry): string {
  return `${inode} ${modified}`;
}

/** A folder or a file may be gone at any moment, or be closed to this user. */
function attempt<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
