// The line of the input from which each row of a batch came. Most follow one another, so they are kept as runs.

export class LineNumbers {
  count = 0;
  /** For each run: the row after its last, and its lines' numbers less its rows'. */
  private readonly ends: number[] = [];
  private readonly offsets: number[] = [];
  /** The run that was asked for last. */
  private run = 0;

  /** For the next `count` rows, which came from consecutive lines. */
  add(firstLine: number, count = 1): void {
    const { ends, offsets } = this;
    if (offsets.at(-1) === firstLine - this.count) ends.pop();
    else offsets.push(firstLine - this.count);
    ends.push(this.count += count);
  }

  of(row: number): number {
    const { ends } = this;
    while (row >= ends[this.run]!) this.run++;
    while (this.run > 0 && row < ends[this.run - 1]!) this.run--;
    return row + this.offsets[this.run]!;
  }

  /** How many rows came from consecutive lines, from the one that was asked for last on. */
  consecutiveFrom(row: number): number {
    return this.ends[this.run]! - row;
  }
}
