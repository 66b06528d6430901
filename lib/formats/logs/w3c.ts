// The W3C extended log format, as IIS, CloudFront, Exchange and the Windows firewall write it.

import type { InputSpec } from "../../job.ts";
import type { DecoderFactory, DecoderMemo, DecoderOptions } from "../decoder.ts";
import { FieldsDecoder } from "./fields_decoder.ts";

const FIELDS = /^#Fields:[ \t]*(\S.*)/is;
/** Inside quotes, a quote is doubled. */
const QUOTED = '"([^"]*(?:""[^"]*)*)"';
const BETWEEN_BLANKS = new RegExp(String.raw`${QUOTED}(?=[ \t]|$)|([^ \t]+)`, "g");
const AFTER_DELIMITER = {
  "\t": new RegExp(String.raw`\t(?:${QUOTED}(?=\t|$)|([^\t]*))`, "g"),
  ",": new RegExp(`,(?:${QUOTED}(?=,|$)|([^,]*))`, "g"),
};

export const open: DecoderFactory = (spec, options) => new W3cDecoder(spec, options);
export const hasHeader = true;

export function recognizes(line: string): boolean {
  return FIELDS.test(line);
}

class W3cDecoder extends FieldsDecoder {
  /** Whether commas part the names of the latest #Fields line. */
  #hasCommas: boolean;

  constructor(spec: InputSpec, options: DecoderOptions) {
    super(spec, options);
    this.#hasCommas = options.memo?.hasCommas === true;
  }

  protected override memo(): DecoderMemo {
    return { ...super.memo(), hasCommas: this.#hasCommas };
  }

  protected readDirective(text: string): string[] | undefined {
    const names = FIELDS.exec(text)?.[1];
    if (names !== undefined) this.#hasCommas = names.includes(",");
    return names?.split(/[ \t,]+/).filter((name) => name !== "");
  }

  /** The standard says blanks, but CloudFront writes tabs and Exchange commas, and then blanks are text. */
  protected valuesOf(text: string, count: number): (string | null)[] {
    const split = (delimiter: "\t" | ","): (string | null)[] | undefined => {
      const values = text.includes(delimiter) ? valuesIn(delimiter + text, AFTER_DELIMITER[delimiter]) : [];
      return values.length === count ? values : undefined;
    };
    const parted = split("\t");
    if (parted === undefined && this.#hasCommas && text.includes(",")) {
      return valuesIn(`,${text}`, AFTER_DELIMITER[","]);
    }
    const values = parted ?? valuesIn(text, BETWEEN_BLANKS);
    return values.length === count ? values : split(",") ?? values;
  }
}

function valuesIn(text: string, value: RegExp): (string | null)[] {
  const values: (string | null)[] = [];
  for (let match; (match = value.exec(text));) {
    const [, quoted, plain] = match;
    values.push(quoted?.replaceAll('""', '"') ?? (plain === "-" ? null : plain!));
  }
  return values;
}
