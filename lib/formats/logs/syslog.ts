// Syslog: the classic form (RFC 3164), the same with RFC 3339 times, and RFC 5424.

import type { DecoderFactory } from "../decoder.ts";
import { LogDecoder, membersOf, type ParsedLine } from "./log_decoder.ts";
import { OctetCountingDecoder } from "./octet_counts.ts";

const YEAR = String.raw`(?:19|20)\d\d`;
const CLOCK = String.raw`\d\d?:\d\d:\d\d(?:\.\d+)?`;
/** Some daemons name the month in their own language, and some add the year. */
const CLASSIC_TIME = String
  .raw`(?:${YEAR} )?\p{L}{3,5}\.? {1,2}\d\d? (?:${YEAR} )?${CLOCK}(?: ${YEAR}(?= ))?`;
const ISO_TIME = String.raw`\d{4}-\d\d-\d\d[T ]${CLOCK}(?:Z|[-+]\d\d(?::?\d\d)?)?`;
const PRIORITY = String.raw`<\d{1,3}>`;

/** A local sender leaves the host out, as does the `--- last message repeated` line of macOS. */
const CLASSIC = new RegExp(
  String.raw`^(?:${PRIORITY} ?)?(?<ts>${CLASSIC_TIME}|${ISO_TIME})` +
    String.raw`(?: +(?<host>[^\s[\-][^\s[]*(?<![^:]:))(?= |$))?(?: +(?<rest>[^ ].*)?)?$`,
  "su",
);
/** Only the pid shows that a name with blanks, or one without a colon after it, is a program's. */
const TAGS = [
  /^(?<program>[^\s[]{1,255}?)(?:\[(?<pid>[^\s\]]{0,32})\])?:(?: |$)(?<message>.*)/s,
  /^(?<program>[^\s:[][^:[]{0,63}?)\[(?<pid>\d+)\]:? ?(?<message>.*)/s,
];
/** With no blank after its colon, only a plain name is a program's: not a clock, an address, a drive or a URL's scheme. */
const TIGHT_TAG = /^(?<program>[a-z_][\w./-]{1,63}):(?!\/\/|:|[\da-f]{1,4}:)(?<message>.*)/is;

const ELEMENT = String.raw`\[[^\]"]*(?:"[^"\\]*(?:\\.[^"\\]*)*"[^\]"]*)*\]`;
const RFC_5424 = new RegExp(
  String.raw`^(?:${PRIORITY})?1 (?<ts>${ISO_TIME}|-) (?<host>\S+) (?<program>\S+) (?<pid>\S+) \S+` +
    String.raw`(?: (?:-|(?<structured_data>(?:${ELEMENT})+))(?= |$))?(?: \uFEFF?(?<message>.*))?$`,
  "s",
);

/** What journalctl writes between entries. */
const JOURNAL_MARKER = /^-- (?:Logs begin|Journal begins|Boot|Reboot|No entries)\b.* --$/;
/** What an application's own log has in the host's place. */
const LEVEL = /^(?:trace|debug|verbose|info|notice|warn(?:ing)?|err(?:or)?|severe|crit(?:ical)?|fatal)$/i;

export const open: DecoderFactory = (spec, options) =>
  new OctetCountingDecoder(new SyslogDecoder(spec, options), options);

export function recognizes(line: string): boolean {
  if (RFC_5424.test(line)) return true;
  const { ts, host, program, pid } = readClassic(line) ?? {};
  if (program === undefined) return false;
  if (line[0] === "<") return true;
  if (pid === undefined && !`${line} `.includes(`${program}: `) && /^\d{4}-/.test(ts!)) return false;
  if (host === undefined || !/^[\w.:@/-]+$/.test(host) || /^\d+$/.test(host) || LEVEL.test(host)) {
    return false;
  }
  // Many applications start a line with a date, a blank and a clock.
  return /^\d{4}-\d\d-\d\d /.test(ts!) ? pid !== undefined && /^\d+$/.test(pid) : !LEVEL.test(program);
}

class SyslogDecoder extends LogDecoder {
  protected parse(text: string): ParsedLine {
    const parts = readClassic(text) ?? readRfc5424(text);
    if (parts) return membersOf(parts);
    if (JOURNAL_MARKER.test(text)) return { skip: "journal marker" };
    return { misfit: "the line is not syslog (TIME HOST PROGRAM[PID]: MESSAGE)" };
  }
}

type Parts = Record<string, string | undefined>;

function readClassic(line: string): Parts | undefined {
  const { ts, host, rest = "" } = CLASSIC.exec(line)?.groups ?? {};
  if (ts === undefined) return undefined;
  const tag = TAGS[0]!.exec(rest) ?? TAGS[1]!.exec(rest) ?? TIGHT_TAG.exec(rest);
  const tagForHost = tag === null && host !== undefined && !/:\d+$/.test(host) && TIGHT_TAG.exec(host);
  if (tagForHost) {
    const { program } = tagForHost.groups!;
    return { ts, program, message: line.slice(line.indexOf(host, ts.length) + program!.length + 1) };
  }
  const { program, pid, message = rest } = tag?.groups ?? {};
  return { ts, host, program, pid, message };
}

function readRfc5424(line: string): Parts | undefined {
  const groups = RFC_5424.exec(line)?.groups;
  return groups && { ...groups, message: groups.message ?? "" };
}
