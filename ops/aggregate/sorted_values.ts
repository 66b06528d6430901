// A bag of quantities that can say which is the nth least. It sorts only when it is asked, and keeps what is sorted in
// short blocks, so that asking after every value is cheap too.

import { compare, type Quantity } from "../groups/quantity.ts";

const BLOCK_LENGTH = 1024;
/** With more new values than this share of all, sorting everything is quicker than inserting each. */
const MOST_SHARE_INSERTED = 1 / 8;

export class SortedValues {
  size = 0;
  /** In order. None is empty. */
  private blocks: Quantity[][] = [];
  private unsorted: Quantity[] = [];

  add(value: Quantity): void {
    this.unsorted.push(value);
    this.size++;
  }

  /** For a value that it has. */
  remove(value: Quantity): void {
    this.sort();
    const index = this.blockFor(value);
    const block = this.blocks[index]!;
    block.splice(firstNotBelow(block.length, (at) => block[at]!, value), 1);
    if (block.length === 0) this.blocks.splice(index, 1);
    this.size--;
  }

  /** `rank` counts from 0. */
  at(rank: number): Quantity {
    this.sort();
    let index = 0;
    while (rank >= this.blocks[index]!.length) rank -= this.blocks[index++]!.length;
    return this.blocks[index]![rank]!;
  }

  /** In no order. */
  all(): Quantity[] {
    return this.blocks.length === 0 ? this.unsorted : this.unsorted.concat(...this.blocks);
  }

  private sort(): void {
    if (this.unsorted.length === 0) return;
    if (this.unsorted.length <= MOST_SHARE_INSERTED * this.size) {
      for (const value of this.unsorted) this.insert(value);
    } else {
      const sorted = sortedCopy(this.all());
      this.blocks = [];
      for (let start = 0; start < sorted.length; start += BLOCK_LENGTH) {
        const block = [];
        for (let at = start; at < Math.min(start + BLOCK_LENGTH, sorted.length); at++) {
          block.push(sorted[at]!);
        }
        this.blocks.push(block);
      }
    }
    this.unsorted = [];
  }

  private insert(value: Quantity): void {
    const index = this.blockFor(value);
    const block = this.blocks[index]!;
    block.splice(firstNotBelow(block.length, (at) => block[at]!, value), 0, value);
    if (block.length > 2 * BLOCK_LENGTH) this.blocks.splice(index + 1, 0, block.splice(BLOCK_LENGTH));
  }

  /** The first block that ends with the value or a greater one, or else the last. */
  private blockFor(value: Quantity): number {
    return firstNotBelow(this.blocks.length - 1, (index) => this.blocks[index]!.at(-1)!, value);
  }
}

/** A typed array sorts many times faster, but takes a while to make. */
function sortedCopy(values: Quantity[]): ArrayLike<Quantity> {
  const isTyped = values.length > 16 && values.every((value) => typeof value === "number");
  return isTyped ? new Float64Array(values as number[]).sort() : values.toSorted(compare);
}

function firstNotBelow(length: number, valueAt: (index: number) => Quantity, value: Quantity): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = low + high >>> 1;
    if (compare(valueAt(middle), value) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}
