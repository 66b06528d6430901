// The elements that the page's sections share.

import type { Status } from "../../../ops/reconcile/tally.ts";
import { grouped } from "../../spelling.ts";
import type { Table } from "../findings.ts";
import { classes, type Content, element, type Markup, markup } from "../markup.ts";

/** The head of a table of figures, whose first column has the rows' labels. */
export function figuresHead(headings: string[]): Markup {
  const cells = headings.map((heading) => element("th", { scope: "col", class: "number" }, heading));
  return element("thead", {}, element("tr", {}, element("td", {}), cells));
}

export function labelledRow(label: Content, cells: Content, kind?: string): Markup {
  return element("tr", { class: kind }, element("th", { scope: "row" }, label), cells);
}

export function figureCell(figure: Content, isNothing = false): Markup {
  return element("td", { class: classes("number", isNothing && "absent") }, figure);
}

/** A plain table, in which numbers stand to the right. */
export function tableOf({ headings, rows }: Table, kind: string): Markup {
  const classOf = (column: number): string | false => typeof rows[0]?.[column] === "number" && "number";
  const head = headings.map((heading, column) =>
    element("th", { scope: "col", class: classOf(column) }, heading)
  );
  const body = rows.map((row) =>
    element(
      "tr",
      {},
      row.map((cell, column) =>
        element("td", { class: classOf(column) }, typeof cell === "number" ? grouped(cell) : cell)
      ),
    )
  );
  return markup`
    <div class="scrolls"><table class="${kind}"><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>
  `;
}

export function statusDot(status: Status): Markup {
  return element("span", { class: `dot ${status}` });
}

export function caution(...content: Content[]): Markup {
  return element("p", { class: "caution" }, content);
}

/** Terms without a detail are left out. */
export function definitions(kind: string, details: Record<string, Content>): Markup {
  const entries = Object.entries(details).filter(([, detail]) => detail);
  const items = entries.map(([term, detail]) => [element("dt", {}, term), element("dd", {}, detail)]);
  return element("dl", { class: kind }, items);
}
