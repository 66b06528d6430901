// The head of the page: what was reconciled, the verdict and the tally.

import { STATUSES } from "../../ops/reconcile/tally.ts";
import { negate } from "../record/decimal.ts";
import { counted, grouped } from "../spelling.ts";
import { bridgeOf } from "./bridge.ts";
import { differenceCount, type Findings, setAsideCount } from "./findings.ts";
import { classes, type Content, element, type Markup, markup } from "./markup.ts";
import { amount, listed, period, quoted, statusDot, statusName, titlesOf } from "./wording.ts";

export function heading({ run: { inputs }, job: { zone }, names }: Findings): Markup {
  const [left, right] = titlesOf(inputs).map((title, side) => [
    element("bdi", {}, title),
    title !== names[side] && [" ", element("small", {}, `(${names[side]})`)],
  ]);
  const first = Math.min(...inputs.map(({ minTime }) => minTime));
  const span = period(first, Math.max(...inputs.map(({ maxTime }) => maxTime)), zone);
  return markup`
    <header>
      <p class="kind">Reconciliation report</p>
      <h1>${left} <span>against</span> ${right}</h1>
      ${span && markup`<p class="period">Records from ${span} (${zone ?? "UTC"})</p>`}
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
  const [tone, headline, detail] = verdict(findings, items);
  return markup`
    <section id="summary">
      <div class="verdict ${tone}"><h2>${headline}</h2><p>${detail}</p></div>
      <div class="shares" aria-hidden="true">${shares}</div>
      <dl class="tiles">${tiles}</dl>
    </section>
  `;
}

function verdict(findings: Findings, items: number): [tone: string, headline: string, detail: Content] {
  const { interruption, tally, operation } = findings;
  if (interruption !== undefined) {
    const scope = "The figures cover only what was settled by then, and do not reconcile the whole.";
    return ["incomplete", "Incomplete", `${interruption.replace(/\.?$/, ".")} ${scope}`];
  }
  const differences = differenceCount(findings);
  const matched = `${grouped(tally.matched)} of ${counted(items, "item")} matched`;
  const detail = [
    `${matched}, where an item is a pair or a record without a partner. `,
    netDifference(findings),
    caveat(findings),
  ];
  if (differences > 0) return ["open", counted(differences, "difference"), detail];
  if (setAsideCount(findings) > 0) {
    return ["open", "No differences, but not every record was reconciled", detail];
  }
  if (items === 0) return ["open", "Nothing to reconcile", "Neither input had a record."];
  const compares = operation.compare.length > 0 || operation.compareAll !== undefined;
  const agreement = compares ? " that agrees with it. " : ". No fields were compared.";
  return ["clear", "No differences", [`Every record has a partner${agreement}`, netDifference(findings)]];
}

/** Only where there is one amount, which then is the one that matters. */
function netDifference({ run: { totals = [] }, names }: Findings): Content {
  if (totals.length !== 1 || totals[0]!.unread > 0) return undefined;
  const { change, decimals } = bridgeOf(totals[0]!);
  if (change.units === 0n) return markup`The totals of ${quoted(totals[0]!.field)} are equal. `;
  const [size, direction] = change.units < 0n ? [negate(change), "lower"] : [change, "higher"];
  const total = markup`The total of ${quoted(totals[0]!.field)}`;
  return markup`${total} is <b>${amount(size, decimals)} ${direction}</b> in ${names[1]}. `;
}

function caveat(findings: Findings): Content {
  const counts = (["late", "bad"] as const).flatMap((kind) => {
    const count = setAsideCount(findings, [kind]);
    return count > 0 ? counted(count, `${kind} record`) : [];
  });
  return counts.length > 0 && markup`<a href="#set-aside">${listed(counts)}</a> could not be reconciled.`;
}

/** Never 0% for some, nor 100% for nearly all. */
function share(count: number, of: number): Content {
  if (of === 0) return undefined;
  const tenths = Math.round(1000 * count / of);
  const nearly = tenths === 0 && count > 0 ? "< 0.1%" : tenths === 1000 && count < of ? "> 99.9%" : undefined;
  return element("span", {}, nearly ?? `${tenths / 10}%`);
}
