// The parts that the page's sections share.

import { classes, type Content, element, type Markup } from "./markup.ts";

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

export function caution(...content: Content[]): Markup {
  return element("p", { class: "caution" }, content);
}

/** Terms without a detail are left out. */
export function definitions(kind: string, details: Record<string, Content>): Markup {
  const entries = Object.entries(details).filter(([, detail]) => detail);
  const items = entries.map(([term, detail]) => [element("dt", {}, term), element("dd", {}, detail)]);
  return element("dl", { class: kind }, items);
}
