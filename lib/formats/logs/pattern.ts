// Text under --pattern: a record of each line's named groups.

import type { InputSpec } from "../../job.ts";
import type { DecoderFactory, DecoderOptions } from "../decoder.ts";
import { LogDecoder, membersOf, type ParsedLine } from "./log_decoder.ts";

export const open: DecoderFactory = (spec, options) => new PatternDecoder(spec, options);

class PatternDecoder extends LogDecoder {
  readonly #pattern: RegExp;

  constructor(spec: InputSpec, options: DecoderOptions) {
    super(spec, options);
    // With `s`, a dot also matches U+2028 and U+2029, which do not end a line here.
    this.#pattern = new RegExp(spec.pattern!, "s");
  }

  protected parse(text: string): ParsedLine {
    const members = membersOf(this.#pattern.exec(text)?.groups ?? {});
    return members.length > 0 ? members : { misfit: "the line does not match --pattern" };
  }
}
