// logfmt: `name=value` pairs parted by blanks, with quotes around a name or value that holds any.

import type { DecoderFactory } from "../decoder.ts";
import { LogDecoder, type ParsedLine } from "./log_decoder.ts";
import type { Member } from "./member_writer.ts";

/** auditd puts the group separator before the pairs that it has added. */
const BLANK = String.raw` \t\x1d`;
const QUOTED = String.raw`"([^"\\]*(?:\\.[^"\\]*)*)"`;
const NAME = `([^${BLANK}="]+)|${QUOTED}(?==)`;
const VALUE = String.raw`${QUOTED}|([^${BLANK}"][^${BLANK}]*|)`;
/** A name alone is a flag. Inside a value without quotes, a quote is an ordinary character. */
const PAIR = new RegExp(`[${BLANK}]*(?:${NAME})(?:(=)(?:${VALUE}))?(?=[${BLANK}]|$)`, "sy");
const STARTS_WITH_PAIR = new RegExp(String.raw`^[ \t]*(?:[\p{L}\d_@][\p{L}\d_@.:/-]*|${QUOTED})=`, "su");
/** Go's escapes, which most writers of logfmt use. */
const ESCAPE = /\\(?:u([\da-fA-F]{4})|x([0-7][\da-fA-F])|(.))/gs;
const ESCAPED: Record<string, string> = { '"': '"', "\\": "\\", n: "\n", r: "\r", t: "\t" };

export const open: DecoderFactory = (spec, options) => new LogfmtDecoder(spec, options);

export function recognizes(line: string): boolean {
  const { members = [], flags = 0 } = readPairs(line) ?? {};
  const pairs = members.length - flags;
  return pairs >= 2 && pairs > flags;
}

class LogfmtDecoder extends LogDecoder {
  protected parse(text: string): ParsedLine {
    return readPairs(text)?.members ?? { misfit: 'the line is not logfmt (name=value name="a value")' };
  }
}

function readPairs(line: string): { members: Member[]; flags: number } | undefined {
  if (!STARTS_WITH_PAIR.test(line)) return undefined;
  const text = line.trimEnd();
  const members: Member[] = [];
  const uses = new Map<string, number>();
  let flags = 0;
  for (PAIR.lastIndex = 0; PAIR.lastIndex < text.length;) {
    const [, plainName, quotedName, equals, quoted, plain = ""] = PAIR.exec(text) ?? [];
    const name = quotedName === undefined ? plainName : unescape(quotedName);
    if (name === undefined) return undefined;
    if (equals === undefined) flags++;
    members.push([unusedName(name, uses), quoted === undefined ? plain : unescape(quoted)]);
  }
  return { members, flags };
}

/** A second `id` becomes `id_2`, as in a table. */
function unusedName(name: string, uses: Map<string, number>): string {
  let unused = name;
  while (uses.has(unused)) {
    const use = uses.get(name)! + 1;
    uses.set(name, use);
    unused = `${name}_${use}`;
  }
  uses.set(unused, 1);
  return unused;
}

/** An unknown escape stays as written, as in a Windows path. */
function unescape(quoted: string): string {
  if (!quoted.includes("\\")) return quoted;
  return quoted.replace(
    ESCAPE,
    (written, unit?: string, byte?: string, letter?: string) =>
      letter === undefined ? String.fromCharCode(parseInt(unit ?? byte!, 16)) : ESCAPED[letter] ?? written,
  );
}
