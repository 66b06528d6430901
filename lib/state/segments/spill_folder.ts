// Where held entries go when they outgrow memory. Each file is private and unlinked at once, so that none
// outlives the run.

import { RunError } from "../../errors.ts";
import { openAnonymous } from "../../io/files/anonymous_file.ts";
import { causeOf } from "../../io/failure.ts";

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
