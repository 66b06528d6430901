// What Zeek and W3C logs share: lines that start with `#` are directives, and the latest that lists fields
// names the values of the lines after it.

import type { InputSpec } from "../../job.ts";
import { Columns } from "../columns.ts";
import type { DecoderMemo, DecoderOptions, Header } from "../decoder.ts";
import { counted } from "../faults.ts";
import { LogDecoder, type ParsedLine } from "./log_decoder.ts";

export abstract class FieldsDecoder extends LogDecoder {
  #header: Header | undefined;

  constructor(spec: InputSpec, options: DecoderOptions) {
    super(spec, options);
    this.#header = options.memo?.header as Header | undefined;
  }

  header(): Header | undefined {
    return this.#header;
  }

  /** Gives the names, if the directive lists the fields. */
  protected abstract readDirective(text: string): string[] | undefined;

  /** `count` is the number of fields. An unset value is `null`. */
  protected abstract valuesOf(text: string, count: number): (string | null)[];

  protected override memo(): DecoderMemo {
    return { ...super.memo(), header: this.#header };
  }

  protected parse(text: string, line: number): ParsedLine {
    if (text[0] === "#") return this.#parseDirective(text, line);
    if (!this.#header) return { misfit: "no #fields line comes before this one" };
    const { columns, line: headerLine } = this.#header;
    const values = this.valuesOf(text, columns.length);
    if (values.length === columns.length) return columns.map((name, at) => [name, values[at]!]);
    const names = `the #fields line (${headerLine}) names ${columns.length}`;
    return { misfit: `the line has ${counted(values.length, "value")} and ${names}` };
  }

  #parseDirective(text: string, line: number): ParsedLine {
    const names = this.readDirective(text);
    if (names === undefined) return { skip: "directive" };
    const isFirst = this.#header === undefined;
    this.#header = { line, columns: new Columns(names).names };
    return isFirst ? "header" : { skip: "directive" };
  }
}
