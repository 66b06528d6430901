// Every result of a run, kept on disk until the workbook is written: a file for each status, a line of JSON each.

import { byStatus, type Status, STATUSES } from "../../../ops/reconcile/tally.ts";
import { decode, NEWLINE } from "../../bytes.ts";
import { RunError } from "../../errors.ts";
import { ByteBuffer } from "../../formats/output/byte_buffer.ts";
import { causeOf } from "../../io/failure.ts";
import { openAnonymous } from "../../io/files/anonymous_file.ts";
import { readFully, writeFully } from "../../io/files/file_bytes.ts";
import type { Settings } from "../../job.ts";
import type { Item } from "../findings.ts";

export type RowLengths = Record<Status, number>;

const PIECE_BYTES = 256 * 1024;

export class RowFiles {
  private readonly files: Record<Status, Deno.FsFile>;
  private readonly pending = byStatus(() => new ByteBuffer());

  /** Under `--checkpoint` the files lie in its folder, and a resumed run cuts them back to the saved `lengths`. */
  constructor(private readonly settings: Settings, private readonly lengths: RowLengths = byStatus(() => 0)) {
    const { checkpoint, spillDir } = settings;
    const open = (path: string): Deno.FsFile =>
      Deno.openSync(path, { read: true, write: true, create: true, mode: 0o600 });
    this.files = byStatus((status) =>
      this.guarded(() => {
        const file = checkpoint
          ? open(`${checkpoint.dir}/report-${status}`)
          : openAnonymous(spillDir, "weir-report-", open);
        if (file.statSync().size < lengths[status]) throw new Error(`report-${status} has been cut short`);
        file.truncateSync(lengths[status]);
        return file;
      })
    );
  }

  /** Takes one result. That of a group holds only some of the group's records. */
  add(row: Item): void {
    const pending = this.pending[row.status];
    pending.putText(`${JSON.stringify(row)}\n`);
    if (pending.length >= PIECE_BYTES) this.flush(row.status);
  }

  /** Makes the rows durable, and gives what a checkpoint keeps of them. */
  sync(): RowLengths {
    for (const status of STATUSES) {
      this.flush(status);
      this.guarded(() => this.files[status].syncDataSync());
    }
    return { ...this.lengths };
  }

  /** The results of a group come as one item. */
  *items(status: Status): Iterable<Item> {
    let item: Item | undefined;
    for (const row of this.rows(status)) {
      if (item?.group !== undefined && row.records.length === 1) {
        item.records.push(row.records[0]!);
        item.results++;
        continue;
      }
      if (item) yield item;
      row.serial = (item?.serial ?? 0) + 1;
      item = row;
    }
    if (item) yield item;
  }

  [Symbol.dispose](): void {
    for (const status of STATUSES) this.files[status].close();
  }

  private *rows(status: Status): Iterable<Item> {
    this.flush(status);
    for (let offset = 0, size = PIECE_BYTES; offset < this.lengths[status];) {
      const piece = this.guarded(() => readFully(this.files[status], offset, size));
      const end = piece.lastIndexOf(NEWLINE);
      if (end < 0 && piece.length < size) return;
      if (end < 0) size *= 2;
      else for (const line of decode(piece, 0, end).split("\n")) yield JSON.parse(line);
      offset += end + 1;
    }
  }

  private flush(status: Status): void {
    const [file, pending] = [this.files[status], this.pending[status]];
    this.guarded(() => {
      file.seekSync(this.lengths[status], Deno.SeekMode.Start);
      writeFully(file, pending.peek());
    });
    this.lengths[status] += pending.length;
    pending.length = 0;
  }

  private guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (thrown) {
      const { checkpoint, spillDir } = this.settings;
      const [cause] = causeOf(thrown).split(";");
      const folder = checkpoint?.dir ?? spillDir ?? "the temp folder";
      throw new RunError(
        `--report: cannot keep the workbook's rows in ${folder}: ${cause}; ` +
          `name another ${checkpoint ? "--checkpoint" : "--spill-dir"}`,
      );
    }
  }
}
