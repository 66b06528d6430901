// A sink whose name ends in `.gz`. Each write is flushed, so that a live job's file can be read as it grows, and each
// checkpoint ends a gzip member, so that a resumed run can cut the file back and append another.

import { constants, createGzip, type Gzip, gzipSync } from "node:zlib";
import { concat, NO_BYTES } from "../../bytes.ts";
import type { ByteSink } from "../sink.ts";

export class GzipSink implements ByteSink {
  private member: Gzip | undefined = undefined;
  private readonly compressed: Uint8Array[] = [];
  /** An empty file is no gzip file, so a run without results writes a member without text. */
  private needsMember = false;

  constructor(private readonly sink: ByteSink, private hasMember: boolean) {}

  async write(bytes: Uint8Array): Promise<void> {
    const member = this.member ??= createGzip().on("data", (chunk) => this.compressed.push(chunk));
    this.hasMember = true;
    // The bytes may lie in shared memory, which zlib does not take.
    member.write(bytes.slice());
    await new Promise<void>((resolve) => member.flush(constants.Z_SYNC_FLUSH, resolve));
    await this.sink.write(concat(this.compressed.splice(0)));
  }

  dropOldText(): void {
    this.needsMember = !this.hasMember;
  }

  async sync(): Promise<number | undefined> {
    await this.endMember();
    return await this.sink.sync();
  }

  async close(): Promise<void> {
    try {
      await this.endMember();
    } finally {
      await this.sink.close();
    }
  }

  private async endMember(): Promise<void> {
    if (this.needsMember) await this.write(NO_BYTES);
    this.needsMember = false;
    const { member } = this;
    if (member === undefined) return;
    this.member = undefined;
    await new Promise((resolve) => member.on("end", resolve).end());
    await this.sink.write(concat(this.compressed.splice(0)));
  }
}

/** For the files of `split --by`, of which there may be too many to keep a stream for each. */
export function gzipMember(bytes: Uint8Array): Uint8Array {
  return gzipSync(bytes);
}
