// One sorted run of records on disk, read back a page at a time.

import { readFully, writeFully } from "../../io/file_bytes.ts";
import { decodePage, PAGE_BYTES, PageEncoder } from "../../record/page_codec.ts";
import type { SpanRecord } from "../../record/span_record.ts";
import type { Page } from "../../state/page.ts";
import type { RunSource, StoredPages } from "../../state/sorter.ts";
import type { SpillSpace } from "./spill.ts";

export class RunFile implements StoredPages<SpanRecord> {
  private readonly file: Deno.FsFile;
  /** Where each page starts, and where the last one ends. */
  private readonly offsets = [0];
  private next = 0;

  constructor(private readonly space: SpillSpace, source: RunSource<SpanRecord>) {
    this.file = space.anonymous((path) => Deno.openSync(path, { read: true, write: true }));
    space.open.add(this);
    const encoder = new PageEncoder();
    const endPage = (): void => {
      this.offsets.push(this.offsets.at(-1)! + encoder.length);
      space.guarded(() => writeFully(this.file, encoder.take()));
    };
    source((record, position) => {
      encoder.add(record, position);
      if (encoder.length >= PAGE_BYTES) endPage();
    });
    if (encoder.length > 0) endPage();
  }

  takeNext(): Page<SpanRecord> | undefined {
    if (this.next === this.offsets.length - 1) return undefined;
    const page = this.page(this.next++);
    if (this.next === this.offsets.length - 1) this.close();
    return page;
  }

  *peekAll(): Iterable<Page<SpanRecord>> {
    for (let index = this.next; index < this.offsets.length - 1; index++) yield this.page(index);
  }

  close(): void {
    this.space.open.delete(this);
    this.file.close();
  }

  private page(index: number): Page<SpanRecord> {
    const start = this.offsets[index]!;
    const bytes = this.space.guarded(() => readFully(this.file, start, this.offsets[index + 1]! - start));
    return decodePage(bytes, this.space.pinned);
  }
}
