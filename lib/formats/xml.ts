// XML as a stream of elements, for workbooks and statements. Only XML's own five entities are known, so nothing
// expands and nothing outside the text is ever read.

import { SaxesParser } from "npm:saxes@6.0.0";
import { DECLARES_ENTITIES, MOST_NESTED, TOO_DEEP } from "./xml_limits.ts";

export type Attributes = Record<string, string | undefined>;

/** The names of elements come without their prefix. Those of attributes are as written. */
export interface XmlHandlers {
  open(name: string, attributes: Attributes, writtenName: string): void;
  /** One run of text may come in several calls. CDATA is text. */
  text?(text: string): void;
  close?(name: string): void;
}

/** The text is not XML, or is past a limit. */
export class XmlError extends Error {
  override name = "XmlError";
}

export type XmlParser = Pick<SaxesParser, "write" | "close" | "line" | "position">;

export function xmlParser({ open, text, close }: XmlHandlers): XmlParser {
  const parser = new SaxesParser();
  let depth = 0;
  parser.on("opentag", ({ name, attributes }) => {
    if (++depth > MOST_NESTED) throw new XmlError(TOO_DEEP);
    open(withoutPrefix(name), attributes, name);
  });
  parser.on("closetag", ({ name }) => {
    depth--;
    close?.(withoutPrefix(name));
  });
  if (text) {
    parser.on("text", text);
    parser.on("cdata", text);
  }
  parser.on("doctype", (declaration) => {
    if (declaration.includes("<!ENTITY")) throw new XmlError(DECLARES_ENTITIES);
  });
  parser.on("error", ({ message }) => {
    throw new XmlError(message.replace(/^\d+:\d+: |\.$/g, ""));
  });
  return parser;
}

export function withoutPrefix(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}
