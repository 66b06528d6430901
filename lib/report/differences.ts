// The section that lists the differences. It is whole without the page's script, which only sorts and hides rows.

import type { Status } from "../../ops/reconcile/tally.ts";
import { grouped } from "../spelling.ts";
import { DifferenceTable, KINDS } from "./difference_table.ts";
import { differenceCount, type Findings } from "./findings.ts";
import { type Content, element, type Markup, markup } from "./markup.ts";
import { caution } from "./parts.ts";
import { statusDot, statusName } from "./wording.ts";

export function differences(findings: Findings): Content {
  const count = differenceCount(findings);
  if (count === 0) return undefined;
  const { differences, differences: { length }, names } = findings;
  const table = new DifferenceTable(findings);
  const filters = KINDS.map((status) => {
    const { length } = differences.filter((difference) => difference.status === status);
    return length > 0 && filter(status, statusName(status, findings), length);
  });
  const hasPairs = findings.tally.mismatched > 0;
  const part = `These are the first ${grouped(length)} of ${grouped(count)} differences. ` +
    "The tally and the totals cover all of them.";
  return markup`
    <section id="differences">
      <h2>Differences</h2>
      ${length < count && caution(part)}
      <p>
        Values are as they were read${hasPairs && markup`, and those that differ are <mark>marked</mark>`}.
        ${table.hasChanges && `A difference is ${names[1]} less ${names[0]}, as in the bridge.`}
      </p>
      <div class="controls">
        <input id="search" type="search" placeholder="Search" aria-label="Search" autocomplete="off">
        <div class="filters" role="group" aria-label="Status">${filter("", "All", length)}${filters}</div>
      </div>
      <p id="selection" class="caution" role="status" hidden></p>
      <div class="scrolls">${table.markup()}</div>
      <p class="paging" hidden>
        <span id="position"></span>
        <button id="more" type="button">Show more</button>
        <button id="all" type="button">Show all</button>
      </p>
    </section>
  `;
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
