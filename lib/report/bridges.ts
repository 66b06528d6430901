// The bridges from the left totals to the right ones, and what each listed item adds to them.

import type { Slot } from "../../ops/reconcile/results.ts";
import { byStatus, type FieldTotals, NO_CURRENCY, type Status, STATUSES } from "../../ops/reconcile/tally.ts";
import { add, type Decimal, negate } from "../record/decimal.ts";
import { counted } from "../spelling.ts";
import type { Findings, ItemRecord } from "./findings.ts";
import { type Content, markup } from "./markup.ts";
import { quoted } from "./wording.ts";

export const ZERO: Decimal = { units: 0n, scale: 0 };

export interface Sums {
  left: Decimal;
  right: Decimal;
  /** Right less left. */
  change: Decimal;
}

/** `left` and the changes of all steps add up to `right`, as they are made of the same eight sums. */
export interface Bridge extends Sums, Pick<FieldTotals, "currency" | "unread"> {
  steps: Record<Status, Sums>;
}

/** A compared field that holds money. */
export interface MoneyField {
  slot: Slot;
  /** On the left and on the right. */
  paths: [string, string];
  /** One for each currency. */
  bridges: Bridge[];
  /** The same for all of its figures, so that they line up. */
  decimals: number;
}

export interface BridgeLine {
  /** Absent for the two totals. */
  status?: Status;
  label: string;
  value: Decimal;
}

export function moneyFieldsOf(findings: Findings): MoneyField[] {
  // The outcome in an older checkpoint has no slots, `places` or `looksLikeMoney`.
  const totals = (findings.run.totals ?? []).filter(({ looksLikeMoney }) => looksLikeMoney !== false);
  return Array.from(Map.groupBy(totals, ({ slot, field }) => slot ?? field), ([slot, ofField]) => {
    const { field } = ofField[0]!;
    const bridges = ofField.map(bridgeOf);
    const steps = bridges.flatMap(({ steps }) => Object.values(steps));
    const places = Math.max(ofField[0]!.places ?? 0, ...steps.map(({ change }) => change.scale));
    const right = typeof slot === "number" ? findings.operation.compare[slot]!.right : field;
    // JSON numbers lose their last zero, but money has cents.
    return { slot, paths: [field, right], bridges, decimals: places === 1 ? 2 : places };
  });
}

export function bridgeTitle({ paths: [left, right] }: MoneyField, { currency }: Bridge): Content {
  const unit = currency && [" in ", currencyLabel(currency)];
  return [quoted(left), left !== right && markup` <span>against</span> ${quoted(right)}`, unit];
}

export function unreadNote({ paths, bridges }: MoneyField): Content {
  const { unread } = bridges[0]!;
  return unread > 0 &&
    markup`The sums of ${quoted(paths[0])} leave out ${counted(unread, "value")} that could not be added.`;
}

export function linesOf({ left, steps, right, currency }: Bridge, { names }: Findings): BridgeLine[] {
  const step = (status: Status, label: string): BridgeLine => ({
    status,
    label,
    value: steps[status].change,
  });
  // Partners whose currencies are not compared may differ in them.
  const inMatches = currency ? "Differences in matched pairs" : "Differences within the tolerance";
  return [
    { label: `Total of ${names[0]}`, value: left },
    step("left_only", `Remove items only in ${names[0]}`),
    step("right_only", `Add items only in ${names[1]}`),
    step("mismatched", "Differences in mismatched pairs"),
    ...steps.matched.change.units === 0n ? [] : [step("matched", inMatches)],
    { label: `Total of ${names[1]}`, value: right },
  ];
}

/** Right less left, by the currency of each bridge. A value that is in no total counts as nothing. */
export function changesOf(
  records: ItemRecord[],
  slot: Slot,
  { currencies }: Findings,
): Map<string | undefined, Decimal> {
  const changes = new Map<string | undefined, Decimal>();
  for (const { side, amounts } of records) {
    for (const amount of amounts) {
      if (amount.slot !== slot) continue;
      const [currency, value] = [currencies[amount.currencyKey]![side], decimalOf(amount.value)];
      changes.set(currency, add(changes.get(currency) ?? ZERO, side === 0 ? negate(value) : value));
    }
  }
  return changes;
}

export function currencyLabel(currency: string): string {
  return currency === NO_CURRENCY ? "no currency" : currency;
}

/** A sum may be longer than any number that `parseDecimal` takes. */
export function decimalOf(plain: string): Decimal {
  const point = plain.indexOf(".");
  return { units: BigInt(plain.replace(".", "")), scale: point < 0 ? 0 : plain.length - point - 1 };
}

function bridgeOf({ sums, currency, unread }: FieldTotals): Bridge {
  const steps = byStatus((status) => sumsOf(decimalOf(sums[status].left), decimalOf(sums[status].right)));
  const total = (side: "left" | "right"): Decimal =>
    STATUSES.map((status) => steps[status][side]).reduce(add);
  return { ...sumsOf(total("left"), total("right")), steps, currency, unread };
}

function sumsOf(left: Decimal, right: Decimal): Sums {
  return { left, right, change: add(right, negate(left)) };
}
