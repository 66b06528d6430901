// The sections that list items. They are whole without the page's script, which only sorts and hides rows.

import type { Status } from "../../../ops/reconcile/tally.ts";
import { add, negate } from "../../record/decimal.ts";
import { grouped } from "../../spelling.ts";
import { changesOf, currencyLabel, type MoneyField, ZERO } from "../bridges.ts";
import { DIFFERENCES, type Findings, type Item, sum } from "../findings.ts";
import { type Content, element, type Markup, markup } from "../markup.ts";
import { amount, listed, quoted, statusName } from "../wording.ts";
import { caution, statusDot } from "./elements.ts";
import { ListTable } from "./list_table.ts";

export function differences(findings: Findings): Content {
  const { differences: items, names, tally } = findings;
  if (items.length === 0) return undefined;
  const table = new ListTable(items, findings);
  const byStatus = DIFFERENCES.map((status) => ({
    status,
    items: items.filter((item) => item.status === status),
  }));
  const filters = byStatus.map(({ status, items }) =>
    items.length > 0 && filter(status, statusName(status, findings), items.length)
  );
  const omissions = byStatus.flatMap(({ status, items }) =>
    omission(status, items, table.moneyFields, findings) ?? []
  );
  return markup`
    <section id="differences">
      <h2>Differences</h2>
      ${
    omissions.length > 0 && markup`<div class="caution">${omissions}<p>${whereToFindAll(findings)}</p></div>`
  }
      <p>
        Values are as they were read${
    tally.mismatched > 0 && markup`, and those that differ are <mark>marked</mark>`
  }.
        ${table.moneyFields.length > 0 && `A difference is ${names[1]} less ${names[0]}, as in the bridge.`}
      </p>
      ${withControls(table, "differences", [filter("", "All", items.length), filters])}
    </section>
  `;
}

export function matchesToReview(findings: Findings): Content {
  const { toReview: items, reviewCount } = findings;
  if (items.length === 0) return undefined;
  const part = `These are the ${grouped(items.length)} largest of ${grouped(reviewCount)}. `;
  return markup`
    <section id="to-review">
      <h2>Matches to review</h2>
      ${items.length < reviewCount && caution(part, whereToFindAll(findings))}
      <p>
        These count as matched.
        ${items.some(({ group }) => group) && "In a group, several records settle one."}
        ${
    items.some(({ guess }) => guess === "sum") && "A set that was found by its sum may agree by chance."
  }
        ${
    items.some(({ guess }) => guess === "place") &&
    "Where a partner was chosen by place, another fitted as well."
  }
      </p>
      ${withControls(new ListTable(items, findings), "matches", undefined)}
    </section>
  `;
}

function withControls(table: ListTable, noun: string, filters: Content): Markup {
  return markup`
    <div class="controls">
      <input type="search" placeholder="Search" aria-label="Search" autocomplete="off">
      ${filters && markup`<div class="filters" role="group" aria-label="Status">${filters}</div>`}
    </div>
    <p class="selection caution" role="status" data-noun="${noun}" hidden></p>
    <div class="scrolls">${table.markup()}</div>
    <p class="paging" hidden><span></span> <button type="button">Show more</button></p>
  `;
}

/** What the list lacks of one status. With it, the Difference column still adds up to the bridge. */
function omission(
  status: Status,
  items: Item[],
  fields: MoneyField[],
  findings: Findings,
): Markup | undefined {
  const [count, all] = [sum(items.map(({ results }) => results)), findings.tally[status]];
  if (count >= all) return undefined;
  const records = items.flatMap(({ records }) => records);
  const rests = fields.flatMap(({ slot, bridges, decimals, paths }) => {
    const changes = changesOf(records, slot, findings);
    return bridges.map(({ currency, steps }) => [
      amount(add(steps[status].change, negate(changes.get(currency) ?? ZERO)), decimals, "+"),
      currency && ` (${currencyLabel(currency)})`,
      fields.length > 1 && [" in ", quoted(paths[0])],
    ]);
  });
  const which = rests.length > 0 ? "largest" : "first";
  return markup`
    <p class="omission ${status}">
      <b>${statusName(status, findings)}:</b> the ${which} ${grouped(count)} of ${grouped(all)} are listed.
      ${rests.length > 0 && markup`The other ${grouped(all - count)} make a difference of ${listed(rests)}.`}
    </p>
  `;
}

function whereToFindAll({ workbookPath }: Findings): Content {
  const place = workbookPath === undefined
    ? markup`the run's results, and in the workbook that ${quoted("--report FILE.xlsx")} writes`
    : quoted(workbookPath);
  return markup`The tally and the totals cover them all. Each is listed in ${place}.`;
}

function filter(status: Status | "", label: string, count: number): Markup {
  const attributes = {
    type: "button",
    value: status,
    "data-name": label,
    "aria-pressed": String(status === ""),
  };
  return element(
    "button",
    attributes,
    status && statusDot(status),
    label,
    " ",
    element("small", {}, grouped(count)),
  );
}
