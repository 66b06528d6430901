// Every format but NDJSON is turned into lines of JSON, so that one scanner serves them all.

/** `line` is where the record starts in the input, counted from 1. */
export interface RowSink {
  /** One JSON value on one line. Bytes are only lent for the call, and the scanner still validates them. */
  row(json: string | Uint8Array, line: number): void;
  bad(error: string, text: string, line: number): void;
}

/** What a decoder knows between two records. It is plain JSON, because checkpoints keep it. */
export type DecoderMemo = Record<string, number | string | boolean | null | string[]>;

/** Rows do not depend on how the text is cut into chunks, and each is given as soon as it is whole. */
export interface Decoder {
  /** Takes UTF-8 that it may keep. */
  push(text: Uint8Array, rows: RowSink): void;
  end(rows: RowSink): void;
  /**
   * A decoder made from `memo`, and given the last `pending` bytes pushed so far and then the rest, gives
   * exactly the rows that this one has not given yet.
   */
  resumePoint(): { pending: number; memo: DecoderMemo };
}
