// Consecutive records that a scanner has read whole. Each stage takes them in one short loop, in which the waits for
// memory overlap and no number is boxed, as they would be if each record went through all the stages in turn.

export const LONGEST_STRETCH = 512;

export class Stretch {
  count = 0;
  /** Their lines follow one another. */
  firstLine = 0;
  readonly entries: Int32Array = new Int32Array(LONGEST_STRETCH);
  readonly times: Float64Array = new Float64Array(LONGEST_STRETCH);
}
