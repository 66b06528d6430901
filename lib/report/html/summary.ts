// The head of the page: what was reconciled, the verdict, the warnings and the tally.

import { STATUSES } from "../../../ops/reconcile/tally.ts";
import { grouped } from "../../spelling.ts";
import { differenceCount, type Findings } from "../findings.ts";
import { classes, type Content, element, type Markup, markup } from "../markup.ts";
import { periodCovered, verdictOf } from "../verdict.ts";
import { statusName, titlesOf } from "../wording.ts";
import { statusDot } from "./elements.ts";

export function heading(findings: Findings): Markup {
  const { run: { inputs }, names } = findings;
  const [left, right] = titlesOf(inputs).map((title, side) => [
    element("bdi", {}, title),
    title !== names[side] && [" ", element("small", {}, `(${names[side]})`)],
  ]);
  const period = periodCovered(findings);
  return markup`
    <header>
      <p class="kind">Reconciliation report</p>
      <h1>${left} <span>against</span> ${right}</h1>
      ${period && markup`<p class="period">${period}</p>`}
    </header>
  `;
}

export function summary(findings: Findings): Markup {
  const { tally } = findings;
  const items = tally.matched + differenceCount(findings);
  const tiles = STATUSES.map((status) =>
    markup`
      <div class="${classes("tile", tally[status] === 0 && "none")}">
        <dt>${statusDot(status)}${statusName(status, findings)}</dt>
        <dd><b id="count-${status}">${grouped(tally[status])}</b> ${share(tally[status], items)}</dd>
      </div>
    `
  );
  const shares = STATUSES.filter((status) => tally[status] > 0).map((status) =>
    element("i", { class: status, style: `flex-grow:${tally[status]}` })
  );
  const { tone, headline, detail } = verdictOf(findings);
  const warnings = findings.warnings.map((warning) =>
    markup`<li class="caution"><b>Warning:</b> ${warning}</li>`
  );
  return markup`
    <section id="summary">
      <div class="verdict ${tone}"><h2>${headline}</h2><p>${detail}</p></div>
      ${warnings.length > 0 && markup`<ul id="warnings">${warnings}</ul>`}
      <div class="shares" aria-hidden="true">${shares}</div>
      <dl class="tiles">${tiles}</dl>
    </section>
  `;
}

/** Never 0% for some, nor 100% for nearly all. */
function share(count: number, of: number): Content {
  if (of === 0) return undefined;
  const tenths = Math.round(1000 * count / of);
  const nearly = tenths === 0 && count > 0 ? "< 0.1%" : tenths === 1000 && count < of ? "> 99.9%" : undefined;
  return element("span", {}, nearly ?? `${tenths / 10}%`);
}
