// Takes an amount as banks write it apart: -$1,200.50, ($7.00), 9,13 €, 7.25-, 5.00 DR.

import {
  currenciesConflict,
  CURRENCY_PATTERN,
  currencyNamed,
  currencyWords,
  narrowerCurrency,
} from "./currency.ts";

export interface AmountSpelling {
  /** The digits with their marks as written, after a `-` if the amount is negative. */
  number: string;
  currency?: string;
}

/** No amount with groups or a currency is this long, and the patterns need not be quick on a text that is. */
export const LONGEST_SPELLING = 100;
/** What stands between groups of digits, besides points and commas. */
export const GROUP_GAPS = "'’ \u00a0\u2009\u202f";

const BARE = /^[+-]?[\d.,]+(?:[eE][+-]?\d+)?$/;
const MINUS = "-−–";
const AFFIX = String.raw`${CURRENCY_PATTERN}|[${MINUS}+()]|[DC][Rr]\.?|[dc]r`;
const AFFIXES = new RegExp(AFFIX, "gu");
const DRESSED = new RegExp(
  String.raw`^(?<before>(?:(?:${AFFIX})\s*){0,4})(?<digits>[.,]?\d(?:[\d.,${GROUP_GAPS}]*\d)?)` +
    // In "12.-" the dash stands for no cents, and is no sign.
    String.raw`(?:(?<noCents>[.,])[-\u2013\u2014]{1,2})?(?<after>(?:\s*(?:${AFFIX})){0,4})$`,
  "u",
);
/** Spreadsheets put these around the amounts of scripts that run from right to left. */
const DIRECTION_MARKS = /[\u200e\u200f\u202a-\u202e]/g;
/** The signs and brackets of a spelling, with `#` in the place of its digits. */
const POSITIVE = ["#", "+#", "#+", "#C", "+#C"];
const NEGATIVE = ["-#", "#-", "(#)", "#D", "-#D", "(#)D"];

/** `undefined` if the text is surely no amount. Whether the digits are well grouped is not yet checked. */
export function spellingOf(text: string): AmountSpelling | undefined {
  if (BARE.test(text)) return { number: text };
  if (text.length > LONGEST_SPELLING) return undefined;
  const parts = DRESSED.exec(text.replace(DIRECTION_MARKS, "").trim())?.groups;
  if (parts === undefined) return undefined;

  let currency: string | undefined;
  let signs = "";
  for (const affix of [...parts.before!.match(AFFIXES) ?? [], "#", ...parts.after!.match(AFFIXES) ?? []]) {
    if (MINUS.includes(affix)) signs += "-";
    else if (/^(?:[#+()]|[dc]r\.?)$/i.test(affix)) signs += affix[0]!.toUpperCase();
    else {
      const named = currencyNamed(affix);
      if (named === undefined || currenciesConflict(currency, named)) return undefined;
      currency = narrowerCurrency(currency, named);
    }
  }
  const digits = parts.noCents === undefined ? parts.digits! : `${parts.digits}${parts.noCents}00`;
  if (NEGATIVE.includes(signs)) return { number: `-${digits}`, currency };
  return POSITIVE.includes(signs) ? { number: digits, currency } : undefined;
}

/** The words in ASCII letters that may stand beside an amount's digits, in one letter case or another. */
export function affixWords(): string[] {
  return [...currencyWords().filter((word) => /^[a-z]+$/i.test(word)), "DR", "CR"];
}
