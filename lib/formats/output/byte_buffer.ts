// Bytes that are put together at one end, and taken as a whole.

import { encodeAt, NO_BYTES, viewOf } from "../../bytes.ts";

export class ByteBuffer {
  bytes: Uint8Array = NO_BYTES;
  view: DataView = viewOf(NO_BYTES);
  length = 0;

  /** Makes room for `extra` more, and gives the bytes, which may have moved. */
  reserve(extra: number): Uint8Array {
    if (this.length + extra > this.bytes.length) {
      const larger = new Uint8Array(Math.max(2 * this.bytes.length, this.length + extra));
      larger.set(this.bytes.subarray(0, this.length));
      this.bytes = larger;
      this.view = viewOf(larger);
    }
    return this.bytes;
  }

  put(bytes: Uint8Array): void {
    this.reserve(bytes.length).set(bytes, this.length);
    this.length += bytes.length;
  }

  putByte(byte: number): void {
    this.reserve(1)[this.length++] = byte;
  }

  putText(text: string): void {
    this.length = encodeAt(text, this.reserve(3 * text.length), this.length);
  }

  /** The content, which is valid until the next change. */
  peek(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  /** Empties the buffer, and gives what it held, which is valid until the next change. */
  drain(): Uint8Array {
    const content = this.peek();
    this.length = 0;
    return content;
  }

  /** Gives the content away with its memory, so that an idle buffer costs nothing. */
  take(): Uint8Array {
    const content = this.peek();
    this.bytes = NO_BYTES;
    this.view = viewOf(NO_BYTES);
    this.length = 0;
    return content;
  }
}
