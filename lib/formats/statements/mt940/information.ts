// Reads an entry's `:86:`. SWIFT leaves it as free text, and two families of banks give it a structure.

import { type Payment, referenceOf } from "../entry.ts";

export type Information = Pick<Payment, "reference" | "name" | "text">;

const LINE_LENGTH = 65;
const TAG_LENGTH = ":86:".length;
const SUBFIELD_LENGTH = 27;
const SEPA_TAG = /(EREF|KREF|MREF|CRED|DEBT|COAM|OAMT|SVWZ|ABWA|ABWE|IBAN|BIC)\+/;
const CODE_WORD =
  /\/(EREF|PREF|MARF|CSID|CNTP|REMI|NAME|ORDP|BENM|ULTC|ULTD|ULTB|TRTP|IBAN|BIC|ADDR|ISDT|RTRN|PURP|ID|TRCD|ACCW|OCMT|CHGS|EXCH)\//;

export function informationOf(lines: string[]): Information {
  const unwrapped = lines.join("").trim();
  const [, separator] = /^(?:\d{3})?([?>~<^])\d\d/.exec(unwrapped) ?? [];
  const parts = separator
    ? numberedSubfields(unwrapped, separator)
    : unwrapped.search(CODE_WORD) === 0
    ? codeWords(unwrapped)
    : {};
  return { ...parts, text: parts.text?.trim() || rejoined(lines, LINE_LENGTH - TAG_LENGTH) };
}

/** A piece that is `full` long was cut where it ran out of room, which may be within a word. */
function rejoined(pieces: string[], full: number): string {
  const filled = pieces.filter((piece) => piece.trim() !== "");
  return filled.map((piece) => piece.length >= full ? piece : `${piece.trimEnd()} `).join("").trim();
}

/** `text` split at `marker`, whose one group is the name of what follows. */
function labelled(text: string, marker: RegExp): [name: string, value: string][] {
  const parts = text.split(marker);
  return parts.flatMap((name, at): [string, string][] => at % 2 === 1 ? [[name, parts[at + 1]!]] : []);
}

/** As in `166?00CREDIT?20EREF+R1?21SVWZ+Rent?32Ann Lee`, in Germany and the countries around it. */
function numberedSubfields(text: string, separator: string): Information {
  const subfields = labelled(text, new RegExp(`\\${separator}(\\d\\d)`));
  const textIn = (numbers: RegExp): string =>
    rejoined(subfields.filter(([number]) => numbers.test(number)).map(([, value]) => value), SUBFIELD_LENGTH);
  const purpose = textIn(/2\d|6[0-5]/);
  const { EREF, KREF, SVWZ } = Object.fromEntries(labelled(purpose, SEPA_TAG));
  return {
    reference: referenceOf(EREF) ?? referenceOf(KREF),
    name: textIn(/3[23]/),
    text: SVWZ || purpose || textIn(/00/),
  };
}

/** As in `/EREF/R1/NAME/Ann Lee/REMI/Rent`, in the Netherlands and in SWIFT's own guidelines. */
function codeWords(text: string): Information {
  const words = labelled(text, CODE_WORD).map(([word, value]) => [word, value.replace(/\/+\s*$/, "")]);
  // An ultimate party's name comes after that of the one with the account.
  const { EREF, PREF, NAME, CNTP, REMI } = Object.fromEntries(words.reverse()) as Record<
    string,
    string | undefined
  >;
  return {
    reference: referenceOf(EREF) ?? referenceOf(PREF),
    // Account, BIC, name and town.
    name: NAME ?? CNTP?.split("/")[2],
    text: REMI?.replace(/^(?:USTD\/\/|STRD\/\w+\/)/, ""),
  };
}
