// Ids that are equal exactly for compared values that agree without being amounts.

import type { Amount } from "../../../lib/record/amounts.ts";
import { formatDecimal } from "../../../lib/record/decimal.ts";
import { rescaled } from "../../../lib/record/decimal_sum.ts";
import { containerId, keyIdOf, type KeyIds } from "../../../lib/record/key.ts";
import { type Conventions, looseIds, spelledInstantId } from "../../../lib/record/loose.ts";
import { zoneNamed } from "../../../lib/time/zone.ts";
import type { ComparedFields } from "./compared_fields.ts";
import type { Slot } from "../results.ts";

const EARLIEST_COMPACT_DATE = 1900_01_01;
const LATEST_COMPACT_DATE = 2099_12_31;
/** No string has this id. */
const EMPTY_TEXT_ID = '\0""';

export class ValueIds<T> {
  /** By input, and then for dates whose order is open, has the month first, or has the day first. */
  private readonly loose: KeyIds[][] | undefined;

  /** `conventions` are by input, and present if values compare loosely. */
  constructor(
    private readonly fields: ComparedFields<T>,
    private readonly conventions: readonly Conventions[] | undefined,
  ) {
    this.loose = conventions?.map((own) =>
      [undefined, false, true].map((isDayFirst) => looseIds({ ...own, isDayFirst }))
    );
  }

  of(input: number, record: T, slot: Slot, json: string): string {
    if (this.fields.isText(slot)) return json === '""' ? EMPTY_TEXT_ID : strictId(json);
    if (this.loose === undefined) return strictId(json);
    const isDayFirst = this.fields.dateOrders!.isDayFirst(record, slot);
    return this.loose[input]![isDayFirst === undefined ? 0 : isDayFirst ? 2 : 1]!(json);
  }

  /** A quick test for `ofCompactDate`. */
  mayBeDate(units: number, scale: number): boolean {
    return this.loose !== undefined && units >= rescaled(EARLIEST_COMPACT_DATE, 0, scale) &&
      units <= rescaled(LATEST_COMPACT_DATE, 0, scale);
  }

  /** Compared loosely, a number such as 20240328 is that date. */
  ofCompactDate(input: number, amount: Amount): string | undefined {
    if (!this.mayBeDate(Number(amount.units), amount.scale)) return undefined;
    return spelledInstantId(formatDecimal(amount), zoneNamed(this.conventions![input]!.zone));
  }
}

/** As for keys, but `true` is "true" too. */
function strictId(json: string): string {
  if (json[0] === "{" || json[0] === "[") return containerId(json, strictId);
  return json === "true" || json === "false" ? json : keyIdOf(json);
}
