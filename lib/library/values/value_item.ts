// The library's record: the user's own value, never copied and never altered.

import { hashKey } from "../../record/key_hash.ts";
import type { Item } from "../../state/item.ts";
import type { ValueKey } from "./key.ts";

export class ValueItem implements Item {
  matched = false;
  older: this | undefined = undefined;
  newer: this | undefined = undefined;
  previousInBucket: this | undefined = undefined;
  nextInBucket: this | undefined = undefined;

  constructor(
    readonly value: unknown,
    readonly key: ValueKey,
    readonly ts: number,
    readonly input: number,
    readonly ordinal: number,
    readonly hash: number = hashKey([key.id]),
  ) {}

  sameKey(other: this): boolean {
    return this.key.id === other.key.id;
  }

  keyId(): string {
    return this.key.id;
  }

  copy(): this {
    return new ValueItem(this.value, this.key, this.ts, this.input, this.ordinal, this.hash) as this;
  }

  // The garbage collector keeps a value for as long as it is held.
  hold(): void {}
  release(): void {}
}
