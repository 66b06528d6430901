// What a report comes to, in a headline and a few sentences.

import { negate } from "../record/decimal.ts";
import { counted, grouped } from "../spelling.ts";
import { type Bridge, currencyLabel, moneyFieldsOf } from "./bridges.ts";
import { differenceCount, type Findings, guessCount, setAsideCount } from "./findings.ts";
import { type Content, markup } from "./markup.ts";
import { amount, listed, period, quoted } from "./wording.ts";

export interface Verdict {
  tone: "clear" | "open" | "incomplete";
  headline: string;
  detail: Content;
}

/** More than these stand in the totals alone. */
const MOST_CURRENCIES_NAMED = 4;

export function verdictOf(findings: Findings): Verdict {
  const { interruption, tally, operation, warnings } = findings;
  if (interruption !== undefined) {
    const scope = "The figures cover only what was settled by then, and do not reconcile the whole.";
    return {
      tone: "incomplete",
      headline: "Incomplete",
      detail: `${interruption.replace(/\.?$/, ".")} ${scope}`,
    };
  }
  const [differences, guesses] = [differenceCount(findings), guessCount(findings)];
  const items = tally.matched + differences;
  const hasGroups = findings.run.passes?.some(({ groups }) => groups > 0);
  const detail = [
    `${grouped(tally.matched)} of ${counted(items, "item")} matched, where an item is a pair`,
    `${hasGroups ? ", one of the many records of a group," : ""} or a record without a partner. `,
    netDifference(findings),
    guesses > 0 && `${counted(guesses, "item")} ${guesses === 1 ? "rests" : "rest"} on a guess. `,
    setAsideCaveat(findings),
  ];
  const open = (headline: string): Verdict => ({ tone: "open", headline, detail });
  if (differences > 0) return open(counted(differences, "difference"));
  if (setAsideCount(findings) > 0) {
    return open("All that could be used has a partner, but not every record could");
  }
  if (items === 0) return { ...open("Nothing to reconcile"), detail: "Neither input had a record." };
  // A warning may mean that the wrong thing was compared, or nothing at all.
  if (warnings.length > 0) {
    return open(`Every record has a partner, but see the warning${warnings[1] ? "s" : ""}`);
  }
  if (guesses > 0) return open("Every record has a partner, some of them by a guess");
  const compares = operation.compare.length > 0 || operation.compareAll !== undefined;
  const agreement = compares ? " that agrees with it. " : ". No fields were compared.";
  return {
    tone: "clear",
    headline: "No differences",
    detail: [`Every record has a partner${agreement}`, netDifference(findings)],
  };
}

export function periodCovered({ run: { inputs }, job: { zone } }: Findings): string | undefined {
  const first = Math.min(...inputs.map(({ minTime }) => minTime));
  const span = period(first, Math.max(...inputs.map(({ maxTime }) => maxTime)), zone);
  return span && `Records from ${span} (${zone ?? "UTC"})`;
}

/** Why a compared field has no bridge. */
export function missingTotalsNote(findings: Findings): Content {
  const { operation, run, tally } = findings;
  const totals = run.totals ?? [];
  if (tally.matched + differenceCount(findings) === 0) return undefined;
  const unsummed = operation.compare.map(({ left }) => left)
    .filter((name) => !totals.some(({ field }) => field === name));
  const whole = new Set(
    totals.filter(({ looksLikeMoney }) => looksLikeMoney === false).map(({ field }) => field),
  );
  return unsummed.length + whole.size > 0 && [
    unsummed.length > 0 &&
    markup`There are no totals of ${
      listed(unsummed.map(quoted))
    }: only amounts of a known currency, or of none, are added up. `,
    whole.size > 0 &&
    markup`Fields of whole numbers, such as ${
      quoted([...whole][0]!)
    }, have a bridge only if --compare names them.`,
  ];
}

/** Only where there is one amount, which then is the one that matters. */
function netDifference(findings: Findings): Content {
  const [field, other] = moneyFieldsOf(findings);
  if (field === undefined || other || field.bridges.some(({ unread }) => unread > 0)) return undefined;
  const name = quoted(field.paths[0]);
  const unequal = field.bridges.filter(({ change }) => change.units !== 0n);
  if (unequal.length === 0) return markup`The totals of ${name} are equal. `;
  if (unequal.length > MOST_CURRENCIES_NAMED) {
    return markup`The totals of ${name} differ in ${unequal.length} currencies. `;
  }
  const gap = ({ change, currency }: Bridge): Content => {
    const [size, direction] = change.units < 0n ? [negate(change), "lower"] : [change, "higher"];
    const unit = currency && ` (${currencyLabel(currency)})`;
    return markup`<b>${amount(size, field.decimals)}${unit} ${direction}</b>`;
  };
  return markup`The total of ${name} is ${listed(unequal.map(gap))} in ${findings.names[1]}. `;
}

function setAsideCaveat(findings: Findings): Content {
  const counts = (["late", "bad"] as const).flatMap((kind) => {
    const count = setAsideCount(findings, [kind]);
    return count > 0 ? counted(count, `${kind} record`) : [];
  });
  return counts.length > 0 && markup`<a href="#set-aside">${listed(counts)}</a> could not be reconciled.`;
}
