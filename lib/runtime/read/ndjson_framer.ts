// Frames plain NDJSON, which is read straight into the scanners' slots.

import { concat, NEWLINE } from "../../bytes.ts";
import type { WrapperWatch } from "../../formats/json/wrapper.ts";
import { SLOT_BYTES } from "../../record/scan/layout.ts";
import type { ByteReader } from "./byte_reader.ts";
import type { Frame, Framer, JsonFrames, ReadPlace } from "./framer.ts";

const LINE_END = Uint8Array.of(NEWLINE);

export class NdjsonFramer implements Framer {
  ended = false;
  /** The start of a line whose end has not come. Of one past the limit, only enough is kept to show that. */
  private partial: Uint8Array[] = [];
  private kept = 0;
  private partialLength = 0;

  constructor(
    private readonly bytes: ByteReader,
    private readonly frames: JsonFrames,
    private readonly wrapper: WrapperWatch,
    private readonly warn: (message: string) => void,
  ) {}

  next(): Frame | undefined {
    if (this.bytes.ended) {
      this.ended = true;
      const last = this.kept === 0 ? undefined : this.ofText(concat([...this.takePartial(), LINE_END]));
      this.wrapper.end(this.warn);
      return last;
    }
    const leavesReading = this.frames.scans && this.frames.pool.hasWorkers && this.wrapper.isSettled;
    const unread = leavesReading ? this.bytes.takeUnread?.(this.partialLength) : undefined;
    if (unread !== undefined) {
      this.takePartial();
      return this.frames.ofScan(this.frames.pool.submit(unread, this.frames.plan), this.place);
    }
    const slot = this.frames.pool.nextSlot();
    const room = this.kept <= SLOT_BYTES / 2 ? this.kept : 0;
    const fresh = slot.subarray(room, room + this.bytes.fill(slot.subarray(room)));
    const whole = fresh.lastIndexOf(NEWLINE) + 1;
    if (whole === 0) return void this.keep(fresh);

    const fits = room === this.kept;
    const partial = this.takePartial();
    this.keep(fresh.subarray(whole));
    if (!fits) return this.ofText(concat([...partial, fresh.subarray(0, whole)]));
    if (room > 0) slot.set(concat(partial));
    this.wrapper.see(slot.subarray(0, room + whole));
    return this.frames.ofSlot(room + whole, this.place);
  }

  private get place(): ReadPlace {
    return { offset: this.bytes.offset - this.partialLength };
  }

  private ofText(text: Uint8Array): Frame {
    this.wrapper.see(text);
    return this.frames.ofText(text, this.place);
  }

  private keep(text: Uint8Array): void {
    // Two more than the limit, because a line may be one over if that is a carriage return.
    const part = text.slice(0, Math.max(0, this.frames.plan.sought.maxRecord + 2 - this.kept));
    if (part.length > 0) this.partial.push(part);
    this.kept += part.length;
    this.partialLength += text.length;
  }

  private takePartial(): Uint8Array[] {
    const { partial } = this;
    this.partial = [];
    this.kept = this.partialLength = 0;
    return partial;
  }
}
