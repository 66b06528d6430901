// The totals of each compared amount, and the bridge from the left total to the right one.

import { byStatus, type FieldTotals, type Status, STATUSES } from "../../ops/reconcile/tally.ts";
import { add, type Decimal, formatDecimal, negate } from "../record/decimal.ts";
import { counted, grouped } from "../spelling.ts";
import { type Findings, rightNameOf } from "./findings.ts";
import { type Content, element, type Markup, markup } from "./markup.ts";
import { caution, figureCell, figuresHead, labelledRow } from "./parts.ts";
import { amount, listed, quoted, statusDot, statusName } from "./wording.ts";

interface Sums {
  left: Decimal;
  right: Decimal;
  /** Right less left. */
  change: Decimal;
}

/** `left` and the changes of all steps add up to `right`, as they are made of the same eight sums. */
export interface Bridge extends Sums {
  steps: Record<Status, Sums>;
  decimals: number;
}

export function bridgeOf({ sums }: FieldTotals): Bridge {
  const steps = byStatus((status) => sumsOf(decimalOf(sums[status].left), decimalOf(sums[status].right)));
  const [lefts, rights] = (["left", "right"] as const).map((side) =>
    STATUSES.map((status) => steps[status][side])
  );
  const places = Math.max(...[...lefts!, ...rights!].map(({ scale }) => scale));
  // The sums come in their shortest spelling, but money has cents.
  return { ...sumsOf(lefts!.reduce(add), rights!.reduce(add)), steps, decimals: places === 1 ? 2 : places };
}

export function totals(findings: Findings): Content {
  const { totals = [] } = findings.run;
  const fields = totals.map((field) => fieldTotals(field, findings));
  const unsummed = findings.operation.compare.filter(({ left }) =>
    !totals.some(({ field }) => field === left)
  );
  const hasResults = STATUSES.some((status) => findings.tally[status] > 0);
  const note = unsummed.length > 0 && hasResults && markup`
    <p>
      There are no totals of ${listed(unsummed.map(({ left }) => quoted(left)))}:
      only amounts of one currency are added up.
    </p>
  `;
  return (fields.length > 0 || note) &&
    markup`<section id="totals"><h2>Totals</h2>${fields}${note}</section>`;
}

/** A sum may be longer than any number that `parseDecimal` takes. */
function decimalOf(plain: string): Decimal {
  return { units: BigInt(plain.replace(".", "")), scale: plain.split(".")[1]?.length ?? 0 };
}

function sumsOf(left: Decimal, right: Decimal): Sums {
  return { left, right, change: add(right, negate(left)) };
}

function fieldTotals(totals: FieldTotals, findings: Findings): Markup {
  const { field, unread } = totals;
  const bridge = bridgeOf(totals);
  const other = rightNameOf(field, findings);
  return markup`
    <article class="totals">
      <h3>${quoted(field)}${other !== field && markup` <span>against</span> ${quoted(other)}`}</h3>
      <div class="pair">${bridgeTable(bridge, findings)}${statusTable(bridge, findings)}</div>
      ${unread > 0 && caution(`These sums leave out ${counted(unread, "value")} that could not be added.`)}
    </article>
  `;
}

function bridgeTable({ left, steps, right, decimals }: Bridge, { names, tally }: Findings): Markup {
  const labels: [Status, string][] = [
    ["left_only", `Remove items only in ${names[0]}`],
    ["right_only", `Add items only in ${names[1]}`],
    ["mismatched", "Differences in mismatched pairs"],
    ["matched", "Differences within the tolerance"],
  ];
  const largest = Math.max(...STATUSES.map((status) => sizeOf(steps[status].change)));
  const rows = labels.map(([status, label]) => {
    const { change } = steps[status];
    if (status === "matched" && change.units === 0n) return undefined;
    const count = status !== "matched" && [" ", element("small", {}, grouped(tally[status]))];
    const cells = [gauge(change, largest), figureCell(amount(change, decimals, "+"))];
    return labelledRow([label, count], cells, `step ${status}`);
  });
  const total = (kind: string, name: string, value: Decimal): Markup =>
    labelledRow(`Total of ${name}`, [gauge(), figureCell(amount(value, decimals))], kind);
  return markup`
    <table class="bridge">
      <caption>Bridge</caption>
      <tbody>${total("opening", names[0], left)}${rows}${total("closing", names[1], right)}</tbody>
    </table>
  `;
}

/** A bar to one side of the cell's middle. */
function gauge(change?: Decimal, largest = 0): Markup {
  const bar = change !== undefined && change.units !== 0n && element("i", {
    class: change.units < 0n ? "down" : "up",
    style: `width:${(50 * sizeOf(change) / largest).toFixed(1)}%`,
  });
  return element("td", { class: "gauge", "aria-hidden": "true" }, bar);
}

function statusTable(bridge: Bridge, findings: Findings): Markup {
  const cell = (value: Decimal, isAbsent: boolean): Markup =>
    figureCell(isAbsent ? "–" : amount(value, bridge.decimals), isAbsent);
  const cells = ({ left, right, change }: Sums, status?: Status): Content => [
    cell(left, status === "right_only"),
    cell(right, status === "left_only"),
    figureCell(amount(change, bridge.decimals, "+")),
  ];
  const rows = STATUSES.map((status) =>
    labelledRow([statusDot(status), statusName(status, findings)], cells(bridge.steps[status], status))
  );
  return markup`
    <div class="scrolls">
      <table class="by-status">
        <caption>By status</caption>
        ${figuresHead([...findings.names, "Difference"])}
        <tbody>${rows}${labelledRow("Total", cells(bridge), "closing")}</tbody>
      </table>
    </div>
  `;
}

/** Only for drawing. */
function sizeOf(value: Decimal): number {
  return Math.abs(Number(formatDecimal(value)));
}
