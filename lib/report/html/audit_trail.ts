// The sections by which a reader can retrace the run: its passes, inputs and method, and what took no part.

import { grouped } from "../../spelling.ts";
import type { Findings } from "../findings.ts";
import { countRowsOf, partsOf, sourceFacts, unusedLinesOf } from "../input_facts.ts";
import { type Content, type Markup, markup } from "../markup.ts";
import { passTableOf, rulesOf } from "../method.ts";
import { definitions, figureCell, figuresHead, labelledRow, tableOf } from "./elements.ts";

export function passes(findings: Findings): Content {
  const table = passTableOf(findings);
  return table && markup`<section id="passes"><h2>Passes</h2>${tableOf(table, "passes")}</section>`;
}

export function inputs(findings: Findings): Markup {
  const { names } = findings;
  const rows = countRowsOf(findings).map(({ label, counts, isTotal }) =>
    labelledRow(
      label,
      counts.map((count) => figureCell(grouped(count), count === 0)),
      isTotal ? "closing" : undefined,
    )
  );
  return markup`
    <section id="inputs">
      <h2>Inputs</h2>
      <div class="pair">
        <table class="counts">${figuresHead(names)}<tbody>${rows}</tbody></table>
        <div class="sources">${
    names.map((_, side) => definitions("source", sourceFacts(side, findings)))
  }</div>
      </div>
    </section>
  `;
}

export function method(findings: Findings): Markup {
  return markup`<section id="method"><h2>Method</h2>${definitions("rules", rulesOf(findings))}</section>`;
}

export function setAside(findings: Findings): Content {
  const table = unusedLinesOf(findings);
  return table.rows.length > 0 && markup`
    <section id="set-aside">
      <h2>Lines that took no part</h2>
      <p>${table.explanation}</p>
      ${tableOf(table, "unused")}
    </section>
  `;
}

export function parts(findings: Findings): Content {
  const table = partsOf(findings);
  return table.rows.length > 0 &&
    markup`<section id="parts"><h2>Parts of the inputs</h2>${tableOf(table, "parts")}</section>`;
}
