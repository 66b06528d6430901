// Puts an operator's notices in the command line's words.

import type { Notice } from "../../ops/shared/notices.ts";
import type { Job } from "../job.ts";

const LONGEST_SHOWN = 80;

export function warningOf({ inputs }: Job, notice: Notice): string {
  const names = inputs.map(({ name }) => name);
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
  const { key, input, record, partner, better, reason } = notice;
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
