// Whether the day or the month comes first in the compared dates of a file, such as 03/04/2024.

import { writtenTimeIn } from "../../../lib/record/loose.ts";
import { unquote } from "../../../lib/record/members.ts";
import type { Records } from "../../../lib/state/backend.ts";
import { dayFirstShownBy } from "../../../lib/time/written_time.ts";
import { Unsettled } from "../../../lib/unsettled.ts";
import type { AmountRules } from "../../shared/fields.ts";
import type { Slot } from "../results.ts";

/** By the index of a part: whether the day comes first, or `null` if no row shows it. */
type Orders = (boolean | null | undefined)[];

/** To look at every member of every record would cost too much, so `compareAll` looks at so many of each part. */
const RECORDS_EXAMINED_WHOLE = 1000;

export class DateOrders<T> {
  /** By input and slot. A checkpoint keeps it. */
  state: Map<Slot, Orders>[] = [new Map(), new Map()];
  private readonly rules: AmountRules[] = [{}, {}];

  constructor(private readonly records: Records<T>) {}

  follow(input: number, rules: AmountRules): void {
    this.rules[input] = rules;
  }

  examinesWhole(record: T): boolean {
    const { mayAsk, partRange = Infinity } = this.rules[this.records.input(record)]!;
    return mayAsk === true && this.records.ordinal(record) % partRange <= RECORDS_EXAMINED_WHOLE;
  }

  /** Whether this is a field's first date of that kind in its part. */
  isOpen(record: T, slot: Slot, json: string | undefined): boolean {
    return json?.[0] === '"' && this.rules[this.records.input(record)]!.mayAsk === true &&
      this.ownOrder(record, slot) === undefined && writtenTimeIn(unquote(json).trim())?.isOrderOpen === true;
  }

  /** Asks for a look at the field's other values. */
  ask(record: T, slot: Slot, field: string): never {
    const bySlot = this.state[this.records.input(record)]!;
    const orders = bySlot.get(slot) ?? bySlot.set(slot, []).get(slot)!;
    const part = this.partOf(record);
    orders[part] = null;
    throw new Unsettled({
      field,
      consider(text) {
        const written = writtenTimeIn(text.trim());
        orders[part] = written?.isOrderOpen ? dayFirstShownBy(written) ?? null : null;
        return orders[part] !== null;
      },
    });
  }

  /** A file that does not show its order is taken to share the other input's, so that equal texts stay equal. */
  isDayFirst(record: T, slot: Slot): boolean | undefined {
    return this.ownOrder(record, slot) ??
      this.state[1 - this.records.input(record)]!.get(slot)?.find((order) => typeof order === "boolean");
  }

  private ownOrder(record: T, slot: Slot): Orders[number] {
    return this.state[this.records.input(record)]!.get(slot)?.[this.partOf(record)];
  }

  private partOf(record: T): number {
    const { partRange = Infinity } = this.rules[this.records.input(record)]!;
    return Math.floor(this.records.ordinal(record) / partRange);
  }
}
