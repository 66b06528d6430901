// A result before it is text: a few numbers and the handles of its records, and the templates that write it.

import type { Window } from "../../../ops/shared/operator.ts";
import { concat, encode, NO_BYTES } from "../../bytes.ts";
import type { Arena } from "../../record/arena.ts";
import type { Entry } from "../../record/entries.ts";
import { NO_SLOT } from "../../record/splice_layout.ts";

/** Text that lies in the arena. */
export interface Piece {
  readonly start: number;
  readonly length: number;
}

/** For a text that is written again and again. */
export function keepPiece(arena: Arena, text: string): Piece {
  const utf8 = encode(text);
  return { start: arena.keep(utf8), length: utf8.length };
}

/** Its members are the slots of lib/record/splice_layout.ts. A writer fills one row again and again. */
export class Row {
  ts = NaN;
  window: Window | undefined = undefined;
  number = NaN;
  /** 0 for no record. */
  left: Entry = 0;
  right: Entry = 0;
  /** It must stay as it is until the row has been spliced. */
  text: Piece = { start: 0, length: 0 };
}

/** Text that is the same in every row, or a slot. */
export type TemplatePart = string | Uint8Array | { slot: number; flags?: number };

export interface Template {
  readonly address: number;
  /** No less than it writes besides the row's records, key and text. */
  readonly length: number;
}

/** A whole number with its sign, and its length before it. */
const LONGEST_NUMBER = 24;

export function keepTemplate(arena: Arena, parts: readonly TemplatePart[]): Template {
  const steps: number[] = [];
  let text = NO_BYTES;
  let length = 0;
  for (const part of [...parts, { slot: NO_SLOT }]) {
    if (typeof part === "string" || part instanceof Uint8Array) {
      text = concat([text, typeof part === "string" ? encode(part) : part]);
      continue;
    }
    steps.push(arena.keep(text), text.length, part.slot, part.flags ?? 0);
    length += text.length + LONGEST_NUMBER;
    text = NO_BYTES;
  }
  return { address: arena.keep(Int32Array.from(steps)), length };
}
