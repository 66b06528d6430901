// The access logs of Apache and nginx, in the common and the combined log format.

import type { DecoderFactory } from "../decoder.ts";
import { hasContainerPrefix } from "./container_line.ts";
import { LogDecoder, membersOf, type ParsedLine } from "./log_decoder.ts";
import type { Member } from "./member_writer.ts";

/** Inside quotes, Apache writes a quote as `\"`. */
const QUOTED = String.raw`[^"\\]*(?:\\.[^"\\]*)*`;
const ADDRESS = String.raw`(?:[\d.]{7,15}|[\da-fA-F]{0,4}:[\da-fA-F:.]{1,44})`;
const LINE = new RegExp(
  // A virtual host may come first, and a proxy may put its list of clients in the host's place.
  String.raw`^(?:(?<vhost>\S*[^\s,]) (?=${ADDRESS} \S+ \S+ \[))?(?<host>[^\s,]+(?:, ?[^\s,]+){0,20}) +` +
    String.raw`(?<ident>\S+) +(?<user>[^\s[][^[]{0,255}?|\S+) +\[(?<ts>[^\]]{6,64})\] +` +
    String.raw`"(?<request>${QUOTED})" +(?<status>\d{3}|-) +(?<bytes>\d+|-)` +
    String.raw`(?: +"(?<referer>${QUOTED})"(?: +"(?<agent>${QUOTED})")?)?(?:[ \t]+(?<extra>[^ \t].*)?)?$`,
  "s",
);

export const open: DecoderFactory = (spec, options) => new ClfDecoder(spec, options);

export function recognizes(line: string): boolean {
  return LINE.test(line);
}

class ClfDecoder extends LogDecoder {
  protected parse(text: string): ParsedLine {
    const groups = hasContainerPrefix(text) ? undefined : LINE.exec(text)?.groups;
    if (!groups) return { misfit: 'the line is not clf (HOST IDENT USER [TIME] "REQUEST" STATUS BYTES)' };
    const { vhost, host, ident, user, ts, request, status, bytes, referer, agent, extra } = groups;
    if (extra?.[0] === '"' && agent === undefined) return { misfit: "a quote is never closed" };
    return [
      ...membersOf({ vhost, host, ident, user, ts }),
      ...requestMembers(request!),
      ...membersOf({ status, bytes, referer, agent, extra }),
    ];
  }
}

function requestMembers(request: string): Member[] {
  const words = request.split(" ");
  if (words.length !== 3 || words.includes("")) return [["path", request]];
  return [["method", words[0]!], ["path", words[1]!], ["protocol", words[2]!]];
}
