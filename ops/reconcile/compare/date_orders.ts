// Whether the day or the month comes first in the compared dates of a file, such as 03/04/2024.

import { writtenTimeIn } from "../../../lib/record/loose.ts";
import { unquote } from "../../../lib/record/members.ts";
import { dayFirstShownBy } from "../../../lib/time/written_time.ts";
import { Unsettled } from "../../../lib/unsettled.ts";
import type { Slot } from "../results.ts";

export class DateOrders {
  /** By input and slot: whether the day comes first, or `null` if no row shows it. A checkpoint keeps it. */
  state: Map<Slot, boolean | null>[] = [new Map(), new Map()];

  /** Whether this is a field's first date of that kind. */
  isOpen(input: number, slot: Slot, json: string | undefined): boolean {
    return json?.[0] === '"' && !this.state[input]!.has(slot) &&
      writtenTimeIn(unquote(json).trim())?.isOrderOpen === true;
  }

  /** Asks for a look at the field's other values. */
  ask(input: number, slot: Slot, field: string): never {
    const orders = this.state[input]!.set(slot, null);
    throw new Unsettled({
      field,
      consider(text) {
        const written = writtenTimeIn(text.trim());
        const isDayFirst = written?.isOrderOpen ? dayFirstShownBy(written) : undefined;
        if (isDayFirst !== undefined) orders.set(slot, isDayFirst);
        return isDayFirst !== undefined;
      },
    });
  }

  /** An input that does not show its order is taken to share the other's, so that equal texts stay equal. */
  isDayFirst(input: number, slot: Slot): boolean | undefined {
    return this.state[input]!.get(slot) ?? this.state[1 - input]!.get(slot) ?? undefined;
  }
}
