// Where state goes when it outgrows memory. Each file is private and unlinked at once, so that none outlives the run.

import { RunError } from "../../errors.ts";
import { causeOf } from "../../io/failure.ts";
import { openAnonymous } from "../../io/files/anonymous_file.ts";
import { writeFully } from "../../io/files/file_bytes.ts";

export class SpillFolder {
  /** Everything that must be closed when the run ends. */
  readonly open = new Set<{ readonly bytes: number; close(): void }>();

  constructor(private readonly dir: string | undefined) {}

  get bytes(): number {
    return this.open.values().reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** Calls `open` on a new empty file, and removes that file's name. */
  anonymous<T>(open: (path: string) => T): T {
    return this.guarded(() => openAnonymous(this.dir, "weir-spill-", open));
  }

  /** Runs disk work, and names the folder and the remedy if it fails. */
  guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (thrown) {
      if (thrown instanceof RunError) throw thrown;
      const [cause] = causeOf(thrown).split(";");
      const place = this.dir ?? "the temp folder";
      throw new RunError(`cannot spill to ${place}: ${cause}; name another --spill-dir, or raise --memory`);
    }
  }

  close(): void {
    for (const file of this.open) file.close();
  }
}

/** A file of the folder's that is read and written at any offset. It is made when it is first written to. */
export class SpillFile {
  /** Its length. */
  bytes = 0;
  private file: Deno.FsFile | undefined = undefined;

  constructor(private readonly folder: SpillFolder) {}

  write(bytes: Uint8Array, offset = this.bytes): void {
    const { folder } = this;
    const file = this.file ??= folder.anonymous((path) => Deno.openSync(path, { read: true, write: true }));
    folder.open.add(this);
    folder.guarded(() => {
      file.seekSync(offset, Deno.SeekMode.Start);
      writeFully(file, bytes);
    });
    this.bytes = Math.max(this.bytes, offset + bytes.length);
  }

  /** Fills `into`, which may not reach past the file's end. */
  read(into: Uint8Array, offset: number): void {
    const file = this.file!;
    this.folder.guarded(() => {
      file.seekSync(offset, Deno.SeekMode.Start);
      for (let rest = into;;) {
        const count = file.readSync(rest);
        if (count === null) throw new Deno.errors.UnexpectedEof("a spill file is cut short");
        if (count === rest.length) return;
        rest = rest.subarray(count);
      }
    });
  }

  close(): void {
    this.folder.open.delete(this);
    this.file?.close();
    this.file = undefined;
  }
}
