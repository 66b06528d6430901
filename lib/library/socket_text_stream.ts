import { NEWLINE } from "../bytes.ts";
import { messageOf, RunError } from "../errors.ts";
import { asMember } from "../naming.ts";
import { spellEndpoint } from "../io/sockets/dial.ts";
import type { ByteSource, Chunks } from "../io/source.ts";
import { tcpInput } from "../io/sockets/tcp_input.ts";
import { wholeLines } from "../io/sockets/whole_lines.ts";
import { Argument, Options } from "./options/checks.ts";
import type { Duration } from "./options/types.ts";

/** The options of `socketTextStream`. */
export interface SocketOptions {
  /** How long a refused connection is tried again. 10 seconds by default. */
  retry?: Duration;
  /** Such as `"windows-1252"`. By default UTF-8, or UTF-16 where that is detected. */
  encoding?: string;
}

const DEFAULT_RETRY = 10_000;
const LONGEST_LINE_MB = 16;
const LONGEST_LINE = LONGEST_LINE_MB << 20;

/**
 * The lines that a TCP peer sends, without their line ends, until it closes the connection.
 *
 * It connects when it is first read, and hangs up when it is cancelled. It fails on a reset connection, on
 * bytes that do not decode and on a line of more than 16 MB, in each case after the lines before.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { socketTextStream } from "../../mod.ts";
 *
 * using server = Deno.listen({ hostname: "127.0.0.1", port: 0 });
 * const lines = Array.fromAsync(socketTextStream("127.0.0.1", server.addr.port));
 * await new Blob(["one\r\ntwo"]).stream().pipeTo((await server.accept()).writable);
 *
 * assert.deepEqual(await lines, ["one", "two"]);
 * ```
 */
export function socketTextStream(
  host: string,
  port: number,
  options: SocketOptions = {},
): ReadableStream<string> {
  const caller = "socketTextStream";
  new Argument(caller, "host", host).text("a host name or an address");
  if (!Number.isInteger(port) || port < 1 || port > 65535) {
    const Kind = typeof port === "number" ? RangeError : TypeError;
    throw new Argument(caller, "port", port).wrong("a whole number from 1 to 65535", Kind);
  }
  const given = new Options(caller, options, ["retry", "encoding"]);
  const retry = given.get("retry")?.duration(0) ?? DEFAULT_RETRY;
  const encoding = given.get("encoding")?.parsed((label) => new TextDecoder(label) && label);

  const name = `tcp://${spellEndpoint({ host, port })}`;
  const silent = { warn() {}, inform() {} };
  const settings = { retry, reconnect: false, follow: false, maxRecord: LONGEST_LINE, ...silent };
  let source: ByteSource | undefined;
  let lines: AsyncIterator<string> | undefined;
  let isCancelled = false;
  return new ReadableStream({
    async pull(controller) {
      source ??= tcpInput({ host, port }, { name, encoding }, settings, asMember);
      lines ??= linesOf(source, name);
      const { done, value } = await lines.next();
      if (isCancelled) return;
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel() {
      isCancelled = true;
      source?.close();
    },
  }, { highWaterMark: 0 });
}

async function* linesOf(source: ByteSource, name: string): AsyncGenerator<string> {
  let broken: Error | undefined;
  async function* chunks(): Chunks {
    try {
      for (let chunk; (chunk = await source.read()) !== null;) yield chunk;
    } catch (thrown) {
      throw broken = new RunError(messageOf(thrown), { cause: thrown });
    }
  }

  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  let count = 0;
  function textOf(line: Uint8Array): string {
    // What is left of a line that the failure cut off is no line.
    if (broken !== undefined) throw broken;
    const place = `${name}:${++count}`;
    if (line.length > LONGEST_LINE) {
      throw new RunError(`${place}: the line is longer than ${LONGEST_LINE_MB} MB`);
    }
    try {
      return decoder.decode(line).replace(/\r$/, "");
    } catch {
      throw new RunError(`${place}: the line does not decode; name its encoding with the encoding option`);
    }
  }

  try {
    for await (const lines of wholeLines(chunks(), LONGEST_LINE)) {
      for (let start = 0, end; (end = lines.indexOf(NEWLINE, start)) >= 0; start = end + 1) {
        yield textOf(lines.subarray(start, end));
      }
    }
  } finally {
    source.close();
  }
}
