// Readers for the values of flags. Each throws a RangeError with the cause and the remedy.

import { messageOf } from "../errors.ts";
import { kafkaAddress } from "../io/kafka/address.ts";
import type { Preparation, SinkAddress, SourceAddress } from "../job.ts";
import { type Offset, parseDuration, parseOffset } from "../time/duration.ts";

export function duration(text: string): number {
  const value = parseDuration(text);
  if (value < 0) throw new RangeError(`"${text}" is negative; drop the sign`);
  return value;
}

export function positiveDuration(text: string): number {
  const value = parseDuration(text);
  if (value <= 0) throw new RangeError(`"${text}" is too short; give at least 1ms`);
  return value;
}

export function interval(text: string): [Offset, Offset] {
  const [, low, high] = /^(.+?)\.\.(.+)$/.exec(text) ?? [];
  if (!low || !high) throw new RangeError(`"${text}" is not an interval; write one like -5s..10s or 0..1m`);
  const [lower, upper] = [parseOffset(low), parseOffset(high)];
  if (lower.length > upper.length) {
    throw new RangeError(`"${text}" ends before it starts; write ${high}..${low}`);
  }
  return [lower, upper];
}

/** Units are powers of 1024, however they are spelt. */
export function size(text: string): number {
  const [, amount, prefix] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(?:i?b)?|b)?$/.exec(text.toLowerCase()) ?? [];
  const bytes = Math.floor(Number(amount) * 1024 ** (prefix ? "kmgt".indexOf(prefix) + 1 : 0));
  if (!Number.isSafeInteger(bytes) || bytes < 1) {
    throw new RangeError(`"${text}" is not a usable size; write one like 64KB, 128MB or 1.5GB`);
  }
  return bytes;
}

export function count(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) {
    throw new RangeError(`"${text}" is not a count; give a whole number from 1`);
  }
  return Number(text);
}

export function countFromZero(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new RangeError(`"${text}" is not a count; give a whole number from 0`);
  return Number(text);
}

export function year(text: string): number {
  if (!/^[1-9]\d{3}$/.test(text)) {
    throw new RangeError(`"${text}" is not a year; give four digits, such as 2025`);
  }
  return Number(text);
}

export function decimalMark(text: string): "." | "," {
  if (text !== "." && text !== ",") throw new RangeError(`"${text}" is not a decimal mark; give , or .`);
  return text;
}

export function pattern(text: string): string {
  let groups;
  try {
    // With an empty alternative it matches, and so shows its groups.
    groups = new RegExp(`${new RegExp(text).source}|`).exec("")!.groups;
  } catch (error) {
    throw new RangeError(`${messageOf(error)}; write a JavaScript regular expression, without slashes`);
  }
  if (!groups) throw new RangeError(`"${text}" has no named group; name each member, as in (?<level>\\w+)`);
  return text;
}

export function assignment(text: string): Preparation {
  const [, name, expression] = /^\s*([^=]*[^=\s])\s*=(?!=)(.*\S.*)$/s.exec(text) ?? [];
  if (!name || !expression) {
    throw new RangeError(`"${text}" is not NAME=EXPR; write one like 'id=it.ref.trim()'`);
  }
  return { kind: "set", name, expression };
}

/** A decimal that is not negative, in its plain shortest spelling. */
export function decimal(text: string): string {
  const [, whole, fraction] = /^(?=\.?\d)0*(\d*)(?:\.(\d*?)0*)?$/.exec(text) ?? [];
  if (whole === undefined) throw new RangeError(`"${text}" is not a plain decimal; write one like 0.01`);
  return (whole || "0") + (fraction ? `.${fraction}` : "");
}

export function list(text: string): string[] {
  const names = text.split(",");
  if (names.includes("")) throw new RangeError(`"${text}" holds an empty name; remove the stray comma`);
  return names;
}

export function firstRepeat(names: string[]): string | undefined {
  return names.find((name, at) => names.indexOf(name) < at);
}

export function distinctList(text: string): string[] {
  const names = list(text);
  const repeated = firstRepeat(names);
  if (repeated) throw new RangeError(`"${repeated}" is named twice; give each a name of its own`);
  return names;
}

export function delimiter(text: string): string {
  if (/[\r\n]/.test(text)) throw new RangeError("a line break ends a record; choose another delimiter");
  return text === "\\t" || text === "tab" ? "\t" : text;
}

export function encoding(text: string): string {
  try {
    new TextDecoder(text);
    return text;
  } catch {
    throw new RangeError(`"${text}" is not a known encoding; try utf-8, utf-16le, windows-1252 or shift_jis`);
  }
}

export function zone(text: string): string {
  try {
    return new Temporal.ZonedDateTime(0n, text).timeZoneId;
  } catch {
    throw new RangeError(`"${text}" is not a known time zone; write one like Europe/Berlin, UTC or +05:30`);
  }
}

export function httpUrl(text: string): string {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) {
    throw new RangeError(`"${text}" is not an HTTP address; write one like http://localhost:8083`);
  }
  return text;
}

export function serverAddress(text: string): { host: string; port: number } {
  try {
    return endpoint(`listen://${/^\d+$/.test(text) ? ":" : ""}${text}`, "listen");
  } catch {
    throw new RangeError(`"${text}" is not [HOST]:PORT; write one like :8081, 0.0.0.0:8081 or [::1]:8081`);
  }
}

export function source(text: string): SourceAddress {
  if (text === "") throw new RangeError("an input's name is empty; name a file, or - for standard input");
  if (["-", "/dev/stdin", "/dev/fd/0"].includes(text)) return { kind: "stdin" };
  const kind = schemeOf(text);
  if (kind === undefined) return { kind: "path", path: text };
  if (kind === "tcp" || kind === "listen") return { kind, ...endpoint(text, kind) };
  if (kind === "kafka") return kafkaAddress(text, "input");
  throw new RangeError(
    `"${text}" cannot be read; name a path, tcp://HOST:PORT, listen://:PORT or kafka://HOST:PORT/TOPIC, or pipe it in`,
  );
}

export function sink(text: string): SinkAddress {
  if (["-", "/dev/stdout", "/dev/fd/1"].includes(text)) return { kind: "stdout" };
  if (["/dev/stderr", "/dev/fd/2"].includes(text)) return { kind: "stderr" };
  const kind = schemeOf(text);
  if (kind === undefined) return { kind: "path", path: text };
  if (kind === "tcp") return { kind, ...endpoint(text, kind) };
  if (kind === "kafka") return kafkaAddress(text, "sink");
  throw new RangeError(
    `"${text}" cannot be written to; name a path, tcp://HOST:PORT, kafka://HOST:PORT/TOPIC or -`,
  );
}

export function sideOutput(text: string): { name: string; to: SinkAddress } {
  const [, name, to] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!name || !to) throw new RangeError(`"${text}" is not NAME=SINK; write one like failed=failed.ndjson`);
  return { name, to: sink(to) };
}

/** A cluster has file systems of its own, so there `s3://…` and the like are paths. */
export function onCluster<T>(
  local: (text: string) => T,
): (text: string) => T | { kind: "path"; path: string } {
  return (text) =>
    ["tcp", "listen", "kafka", undefined].includes(schemeOf(text))
      ? local(text)
      : { kind: "path", path: text };
}

function schemeOf(text: string): string | undefined {
  return /^([a-z][a-z\d+.-]*):\/\//i.exec(text)?.[1]?.toLowerCase();
}

function endpoint(text: string, kind: "tcp" | "listen"): { host: string; port: number } {
  const [, bracketed, plain, digits] = /^\w+:\/\/(?:\[([^\]]+)\]|([^:/[\]\s]*)):(\d+)\/?$/.exec(text) ?? [];
  const host = bracketed || plain || (kind === "listen" ? "127.0.0.1" : undefined);
  if (digits === undefined || host === undefined) {
    const example = kind === "tcp" ? "tcp://localhost:9000" : "listen://:9000";
    throw new RangeError(`"${text}" is not an address; write one like ${example} or ${kind}://[::1]:9000`);
  }
  // Listening on port 0 asks the system for a free one.
  const lowest = kind === "listen" ? 0 : 1;
  const port = Number(digits);
  if (port < lowest || port > 65535) {
    throw new RangeError(`"${text}" has no such port; choose one from ${lowest} to 65535`);
  }
  return { host, port };
}
