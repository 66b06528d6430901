// The totals of each compared amount, and the bridges from the left totals to the right ones.

import { type Status, STATUSES } from "../../../ops/reconcile/tally.ts";
import { type Decimal, formatDecimal } from "../../record/decimal.ts";
import { grouped } from "../../spelling.ts";
import {
  type Bridge,
  bridgeTitle,
  linesOf,
  type MoneyField,
  moneyFieldsOf,
  type Sums,
  unreadNote,
} from "../bridges.ts";
import type { Findings } from "../findings.ts";
import { type Content, element, type Markup, markup } from "../markup.ts";
import { missingTotalsNote } from "../verdict.ts";
import { amount, statusName } from "../wording.ts";
import { caution, figureCell, figuresHead, labelledRow, statusDot } from "./elements.ts";

export function totals(findings: Findings): Content {
  const fields = moneyFieldsOf(findings).map((field) => fieldTotals(field, findings));
  const note = missingTotalsNote(findings);
  return (fields.length > 0 || note) &&
    markup`<section id="totals"><h2>Totals</h2>${fields}${note && element("p", {}, note)}</section>`;
}

function fieldTotals(field: MoneyField, findings: Findings): Content {
  const articles = field.bridges.map((bridge) =>
    markup`
      <article class="totals">
        <h3>${bridgeTitle(field, bridge)}</h3>
        <div class="pair">${
      [bridgeTable, statusTable].map((table) => table(bridge, field.decimals, findings))
    }</div>
      </article>
    `
  );
  const note = unreadNote(field);
  return [articles, note && caution(note)];
}

function bridgeTable(bridge: Bridge, decimals: number, findings: Findings): Markup {
  const largest = Math.max(...STATUSES.map((status) => sizeOf(bridge.steps[status].change)));
  const rows = linesOf(bridge, findings).map(({ status, label, value }, index) => {
    if (status === undefined) {
      return labelledRow(
        label,
        [gauge(), figureCell(amount(value, decimals))],
        index === 0 ? "opening" : "closing",
      );
    }
    // The tally is not kept by currency.
    const count = status !== "matched" && bridge.currency === undefined &&
      [" ", element("small", {}, grouped(findings.tally[status]))];
    return labelledRow(
      [label, count],
      [gauge(value, largest), figureCell(amount(value, decimals, "+"))],
      `step ${status}`,
    );
  });
  return markup`<table class="bridge"><caption>Bridge</caption><tbody>${rows}</tbody></table>`;
}

/** A bar to one side of the cell's middle. */
function gauge(change?: Decimal, largest = 0): Markup {
  const bar = change !== undefined && change.units !== 0n && element("i", {
    class: change.units < 0n ? "down" : "up",
    style: `width:${(50 * sizeOf(change) / largest).toFixed(1)}%`,
  });
  return element("td", { class: "gauge", "aria-hidden": "true" }, bar);
}

function statusTable(bridge: Bridge, decimals: number, findings: Findings): Markup {
  const cell = (value: Decimal, isAbsent: boolean): Markup =>
    figureCell(isAbsent ? "–" : amount(value, decimals), isAbsent);
  const cells = ({ left, right, change }: Sums, status?: Status): Content => [
    cell(left, status === "right_only"),
    cell(right, status === "left_only"),
    figureCell(amount(change, decimals, "+")),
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
