// Cuts OFX into tags and text. Version 1 is SGML, in which a value needs no closing tag, and much that claims to be
// version 2 is no valid XML either, with a bare `&` or `<` in a memo. So one lenient rule serves both.

export type Token =
  /** `name` is in capitals. An empty element gives both. */
  | { kind: "open" | "close"; name: string }
  | { kind: "text"; text: string }
  /** A comment, a processing instruction or a declaration. */
  | { kind: "other" };

/** Section, comment or tag. The first two may hold a `>`, and so may run past the text at hand. */
const MARKUP =
  /<!\[CDATA\[([^]*?)(?:\]\]>|($))|<!--[^]*?(?:-->|($))|<[!?][^<>]*>?|<(\/?)(?:\w+:)?([A-Za-z][\w.]*)(?:\s+[\w:]+=[^<>]*?|\s*)(\/?)>/g;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'", nbsp: "\u00a0" };

/** Calls `visit` with each token and its text as written. Gives the end of `text`, if that is unfinished. */
export function tokenize(text: string, visit: (token: Token, written: string) => void): string {
  let from = 0;
  const visitText = (end: number): void => {
    const written = text.slice(from, end);
    if (written !== "") visit({ kind: "text", text: withoutEntities(written) }, written);
  };
  for (
    const { 0: written, 1: data, 2: inData, 3: inComment, 4: slash, 5: tag, 6: empty, index } of text
      .matchAll(MARKUP)
  ) {
    visitText(index);
    if ((inData ?? inComment) !== undefined) return written;
    from = index + written.length;
    if (tag === undefined) {
      visit(data === undefined ? { kind: "other" } : { kind: "text", text: data }, written);
    } else visit({ kind: slash ? "close" : "open", name: tag.toUpperCase() }, written);
    if (empty) visit({ kind: "close", name: tag!.toUpperCase() }, "");
  }
  visitText(text.length);
  return "";
}

function withoutEntities(text: string): string {
  return text.replace(/&(?:([a-z]{2,4})|#(\d{1,7})|#x([\da-f]{1,6}));/gi, (written, name, decimal, hex) => {
    if (name) return ENTITIES[name.toLowerCase()] ?? written;
    const code = decimal ? Number(decimal) : parseInt(hex, 16);
    return code > 0x10ffff ? written : String.fromCodePoint(code).toWellFormed();
  });
}
