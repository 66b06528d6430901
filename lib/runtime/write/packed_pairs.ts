// The commonest results in one call each: pairs of packed records.

import type { Window } from "../../../ops/shared/operator.ts";
import type { Status } from "../../../ops/reconcile.ts";
import { encodeInto } from "../../bytes.ts";
import { type Entry, type PackedSpace, SPACE } from "../../record/packed/layout.ts";
import type { MainOutput } from "./main_output.ts";
import { KEY, LEFT, PairResults, RIGHT, STATUS, STATUSES } from "./pair_results.ts";
import { Stamp, STAMP_BYTES } from "./stamp.ts";
import { NULL, type Texts } from "./texts.ts";

/** wasm/splice.ts knows the first five by their places. The others can each stand before the left record. */
const PIECES = [
  ...[KEY.text, "", RIGHT.text, "}", NULL.text],
  ...[LEFT.text, ...Object.values(STATUSES).map(({ text }) => STATUS.text + text + LEFT.text)],
];
const STAMP = 1;
const WITHOUT_STATUS = 5;
const WITH_STATUS = Object.fromEntries(
  Object.keys(STATUSES).map((status, at) => [status, WITHOUT_STATUS + 1 + at]),
);
const LENGTH_BYTES = 4;

export class PackedPairResults extends PairResults<Entry> {
  private readonly pieces: number;
  private readonly stampLengthAt: number;

  constructor(main: MainOutput, texts: Texts<Entry>, timed: boolean, private readonly space: PackedSpace) {
    const pieces = space.address + SPACE.pieces;
    const addressOf = (index: number): number => pieces + index * (LENGTH_BYTES + STAMP_BYTES);
    const textOf = (index: number) =>
      new Uint8Array(space.words.buffer, addressOf(index) + LENGTH_BYTES, STAMP_BYTES);
    PIECES.forEach((text, index) => space.words[addressOf(index) >> 2] = encodeInto(text, textOf(index)));
    super(main, texts, new Stamp(timed, textOf(STAMP)));
    this.pieces = pieces;
    this.stampLengthAt = addressOf(STAMP) >> 2;
  }

  override pair(ts: number, left: Entry | undefined, right: Entry | undefined, window?: Window): void {
    this.stamp.set(ts, window);
    if (!this.splice(ts, WITHOUT_STATUS, left, right)) super.pair(ts, left, right, window);
  }

  override reconciled(ts: number, status: Status, left?: Entry, right?: Entry, differs?: string[]): void {
    this.stamp.set(ts, undefined);
    const isDone = differs === undefined && this.splice(ts, WITH_STATUS[status]!, left, right);
    if (!isDone) super.reconciled(ts, status, left, right, differs);
  }

  /** Gives `false` if the output has no room in the scanner's memory. */
  private splice(ts: number, beforeLeft: number, left: Entry = 0, right: Entry = 0): boolean {
    const { space, main } = this;
    const output = main.begin();
    const { address } = output;
    if (address === 0) return false;
    space.words[this.stampLengthAt] = this.stamp.length;
    const end = space.wasm.splicePair(
      address + output.length,
      address + output.capacity,
      this.pieces,
      beforeLeft,
      left,
      right,
    );
    if (end === 0) return false;
    output.length = end - address;
    main.endOf(ts, left || right, this.texts);
    return true;
  }
}
