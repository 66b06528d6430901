// Puts an operator's notices in the command line's words.

import type { BetterPartner, Notice } from "../../ops/shared/notices.ts";
import type { Job } from "../job.ts";

const LONGEST_SHOWN = 80;
const SIDES = ["left", "right"];

export function warningOf({ inputs }: Job, notice: Notice): string {
  const names = inputs.map(({ name }) => name);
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
    return `${names[0]}: record ${notice.left} was paired with record ${notice.right} of ${names[1]} ` +
      "only because their compared fields are empty; " +
      "drop such records with --filter, or name another field in --compare";
  }
  if (notice.kind === "guess") {
    return `${names[0]}: record ${notice.left} was paired with record ${notice.right} of ${names[1]} ` +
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
      `name different currencies, so there are no totals; name the right one with --${
        SIDES[notice.input]
      }-currency FIELD`;
  }
  const { key, input, record, partner, better, reason } = notice as BetterPartner;
  const [fault, remedy] = reason === "closer"
    ? ["is closer in time", "the closest"]
    : ["agrees with it", "those that agree first"];
  return `${names[input]}: record ${record}, with the key ${shown(key)}, ` +
    `was paired with record ${partner} of ${names[1 - input]}, though record ${better} ${fault}; ` +
    `--match best pairs ${remedy}`;
}

function shown(json: string): string {
  return json.length > LONGEST_SHOWN ? `${json.slice(0, LONGEST_SHOWN).toWellFormed()}…` : json;
}
