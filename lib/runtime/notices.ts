// Puts an operator's notices in the command line's words.

import type { BetterPartner, Notice } from "../../ops/shared/notices.ts";
import type { Job } from "../job.ts";
import type { Origins } from "../record/origins.ts";

const LONGEST_SHOWN = 80;
const SIDES = ["left", "right"];

export function warningOf({ inputs }: Job, notice: Notice, origins: Origins): string {
  const names = inputs.map(({ name }) => name);
  const partOf = (input: number, ordinal: number): string => origins.nameOf(input, ordinal);
  const numberOf = (input: number, ordinal: number): number => ordinal % origins.rangeOf(input);
  const pairing = (left: number, right: number): string =>
    `${partOf(0, left)}: record ${numberOf(0, left)} was paired with record ${numberOf(1, right)} of ${
      partOf(1, right)
    } `;
  if (notice.kind === "mixed sum") {
    return `${names[0]}: a sum of ${JSON.stringify(notice.summed)} adds up records in ${
      notice.codes.join(" and ")
    }; ` +
      `add ${notice.field} to --key for a sum in each currency`;
  }
  if (notice.kind === "near miss") {
    return `${names[0]}: the key ${shown(notice.left)} found no partner, ` +
      `but nearly matches ${shown(notice.right)} in ${names[1]}; ` +
      "--loose ignores letter case, surrounding blanks and how a number or time is spelt";
  }
  if (notice.kind === "blank pair") {
    return pairing(notice.left, notice.right) +
      "only because their compared fields are empty; " +
      "drop such records with --filter, or name another field in --compare";
  }
  if (notice.kind === "guess") {
    return pairing(notice.left, notice.right) +
      "by its place alone, since another record suits as well; " +
      "--similar FIELD prefers texts that are alike, and --unique leaves such records open";
  }
  if (notice.kind === "text as amount") {
    return `${names[0]}: ${shown(notice.left)} in ${JSON.stringify(notice.field)} agrees with ` +
      `${shown(notice.right)} of ${names[1]} only as an amount; if it is text, add --exact ${notice.field}`;
  }
  if (notice.kind === "currencies differ") {
    return `${names[0]}: an amount in ${notice.left} has matched one in ${notice.right} of ${names[1]}; ` +
      "--currency FIELD, or --left-currency and --right-currency, make such amounts differ";
  }
  if (notice.kind === "currency in doubt") {
    return `${names[notice.input]}: ${notice.fields.map((field) => JSON.stringify(field)).join(" and ")} ` +
      "name different currencies, so there are no totals; " +
      `name the right one with --${SIDES[notice.input]}-currency FIELD`;
  }
  const { key, input, record, partner, better, reason } = notice as BetterPartner;
  const other = 1 - input;
  const [partnerPart, betterPart] = [partOf(other, partner), partOf(other, better)];
  const [fault, remedy] = reason === "closer"
    ? ["is closer in time", "the closest"]
    : ["agrees with it", "those that agree first"];
  return `${partOf(input, record)}: record ${numberOf(input, record)}, with the key ${shown(key)}, ` +
    `was paired with record ${numberOf(other, partner)} of ${partnerPart}, ` +
    `though record ${numberOf(other, better)}${
      betterPart === partnerPart ? "" : ` of ${betterPart}`
    } ${fault}; ` +
    `--match best pairs ${remedy}`;
}

function shown(json: string): string {
  return json.length > LONGEST_SHOWN ? `${json.slice(0, LONGEST_SHOWN).toWellFormed()}…` : json;
}
