// Zeek's (once Bro's) tab-separated logs.

import type { InputSpec } from "../../job.ts";
import { exactText } from "../bytes.ts";
import type { DecoderFactory, DecoderMemo, DecoderOptions } from "../decoder.ts";
import { FieldsDecoder } from "./fields_decoder.ts";

/** What the directives of these names have said. */
type Dialect = { separator: string; unset_field: string };

export const open: DecoderFactory = (spec, options) => new ZeekDecoder(spec, options);
export const hasHeader = true;

export function recognizes(line: string): boolean {
  return /^#(?:separator \S+$|fields\t\S)/.test(line);
}

class ZeekDecoder extends FieldsDecoder {
  readonly #dialect: Dialect;

  constructor(spec: InputSpec, options: DecoderOptions) {
    super(spec, options);
    this.#dialect = { separator: "\t", unset_field: "-", ...options.memo?.dialect as Dialect | undefined };
  }

  protected override memo(): DecoderMemo {
    return { ...super.memo(), dialect: { ...this.#dialect } };
  }

  protected readDirective(text: string): string[] | undefined {
    const dialect = this.#dialect;
    const separator = /^#separator (\S+)/.exec(text)?.[1];
    if (separator !== undefined) dialect.separator = unescape(separator);
    const [name, ...values] = text.trimEnd().split(dialect.separator);
    if (values.length === 0) return undefined;
    if (name === "#unset_field") dialect.unset_field = values[0]!;
    return name === "#fields" ? values : undefined;
  }

  protected valuesOf(text: string): (string | null)[] {
    const { separator, unset_field } = this.#dialect;
    return text.split(separator).map((value) =>
      value.trimEnd() === unset_field ? null : unescapeValue(value)
    );
  }
}

/** Bytes that are not UTF-8 stay as written. So does `\x2c`, which tells a comma inside a set's element from one between two. */
function unescapeValue(value: string): string {
  if (!value.includes("\\")) return value;
  return value.replace(/\\\\|(?:\\x(?!2c)[\da-f]{2})+/gi, (written) => {
    if (written === "\\\\") return "\\";
    return exactText(Uint8Array.fromHex(written.replace(/\\x/gi, ""))) ?? written;
  });
}

function unescape(text: string): string {
  return text.replace(/\\x([\da-f]{2})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
