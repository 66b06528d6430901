// Writes the many short pieces of a row's JSON, for which a call into the encoder would cost more than the copy.

import * as syntax from "../../bytes.ts";
import { ByteBuffer } from "../output/byte_buffer.ts";

const { BACKSLASH, DOT, MINUS, QUOTE, SPACE, ZERO } = syntax;

export class JsonWriter extends ByteBuffer {
  putShort(text: Uint8Array): void {
    const bytes = this.reserve(text.length);
    let at = this.length;
    for (let index = 0; index < text.length; index++) bytes[at++] = text[index]!;
    this.length = at;
  }

  putAscii(text: string): void {
    const bytes = this.reserve(text.length);
    let at = this.length;
    for (let index = 0; index < text.length; index++) bytes[at++] = text.charCodeAt(index);
    this.length = at;
  }

  /** An integer's digits, with a point before the last `scale` of them. */
  putScaled(integer: string, scale: number): void {
    const bytes = this.reserve(integer.length + scale + 2);
    const first = Number(integer.charCodeAt(0) === MINUS);
    const point = integer.length - scale;
    let at = this.length;
    if (first === 1) bytes[at++] = MINUS;
    for (let index = Math.min(first, point - 1); index < integer.length; index++) {
      if (index === point) bytes[at++] = DOT;
      bytes[at++] = index < first ? ZERO : integer.charCodeAt(index);
    }
    this.length = at;
  }

  /** Bytes that are not UTF-8 are kept, so that the scanner makes a bad record of the row. */
  putString(text: Uint8Array): void {
    let bytes = this.reserve(text.length + 2);
    let at = this.length;
    bytes[at++] = QUOTE;
    for (let index = 0; index < text.length; index++) {
      const byte = text[index]!;
      if (byte >= SPACE && byte !== QUOTE && byte !== BACKSLASH) bytes[at++] = byte;
      else {
        this.length = at;
        this.putAscii(JSON.stringify(String.fromCharCode(byte)).slice(1, -1));
        bytes = this.reserve(text.length - index);
        at = this.length;
      }
    }
    bytes[at++] = QUOTE;
    this.length = at;
  }
}
