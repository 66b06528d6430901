// Raw bytes to UTF-8 text: the first few bytes tell whether to decompress, transcode or pass them on.

import { concat, NO_BYTES } from "../bytes.ts";
import { RunError } from "../errors.ts";
import type { InputSpec } from "../job.ts";
import type { ByteSource, Chunks } from "./source.ts";

export type TextSpec = Pick<InputSpec, "name" | "encoding">;

export type Content =
  | { kind: "text"; encoding: string; markLength: number }
  | { kind: "compressed"; compression: "gzip" | "zstd" }
  | { kind: "unsupported"; what: string; remedy: string };

const marked = (encoding: string, markLength: number): Content => ({ kind: "text", encoding, markLength });
const through = (converter: string): string => `read it through <(${converter} FILE)`;
const unsupported = (what: string, converter: string): Content => ({
  kind: "unsupported",
  what,
  remedy: through(converter),
});

const BZIP2 = unsupported("compressed with bzip2", "bzip2 -dc");

/** The first that matches counts. None holds a newline, so no whole line waits for the verdict. */
const SIGNATURES: [start: string, content: Content][] = [
  ["\x1f\x8b", { kind: "compressed", compression: "gzip" }],
  ["\x28\xb5\x2f\xfd", { kind: "compressed", compression: "zstd" }],
  // pzstd starts with a frame that is skipped.
  ["\x50\x2a\x4d\x18", { kind: "compressed", compression: "zstd" }],
  ["\xef\xbb\xbf", marked("utf-8", 3)],
  ["\xff\xfe\0\0", unsupported("UTF-32", "iconv -f utf-32 -t utf-8")],
  ["\0\0\xfe\xff", unsupported("UTF-32", "iconv -f utf-32 -t utf-8")],
  ["\xff\xfe", marked("utf-16le", 2)],
  ["\xfe\xff", marked("utf-16be", 2)],
  ["\x04\x22\x4d\x18", unsupported("compressed with lz4", "lz4 -dc")],
  ["\xfd7zXZ\0", unsupported("compressed with xz", "xz -dc")],
  ...[..."123456789"].map((blockSize): [string, Content] => [`BZh${blockSize}1AY&SY`, BZIP2]),
];

/** So many bytes always settle `sniff`. */
const SNIFF_LENGTH = 10;

/** What an input that starts with `head` holds, or `undefined` if that takes more bytes to tell. */
export function sniff(head: Uint8Array, complete: boolean, spec: TextSpec): Content | undefined {
  const start = String.fromCharCode(...head.subarray(0, SNIFF_LENGTH));
  for (const [signature, content] of SIGNATURES) {
    if (start.startsWith(signature)) return content;
    if (!complete && signature.startsWith(start)) return undefined;
  }
  const named = spec.encoding === undefined ? undefined : canonicalEncoding(spec.name, spec.encoding);
  if (named !== undefined && spec.encoding?.toLowerCase() !== "utf-16") return marked(named, 0);
  if (head.length < 2) return complete ? marked(named ?? "utf-8", 0) : undefined;
  // Text in no other encoding has a zero in just one of its first two bytes.
  if ((head[0] === 0) !== (head[1] === 0)) return marked(head[0] === 0 ? "utf-16be" : "utf-16le", 0);
  return marked(named ?? "utf-8", 0);
}

function canonicalEncoding(name: string, label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    throw new RunError(`${name}: unknown encoding "${label}"; try --encoding windows-1252 or utf-16le`);
  }
}

/** Where the text starts, if the content can be used as it is. */
export function plainTextStart(content: Content): number | undefined {
  return content.kind === "text" && content.encoding === "utf-8" ? content.markLength : undefined;
}

export type Decompress = (compressed: Chunks, name: string) => Chunks;

/** `raw` as UTF-8 without a byte-order mark. `onContent` hears what the raw bytes turned out to be. */
export async function* decode(
  raw: Chunks,
  spec: TextSpec,
  onContent?: (content: Content) => void,
  gunzip?: Decompress,
): Chunks {
  let head = NO_BYTES;
  let content: Content | undefined;
  while (content === undefined) {
    const next = await raw.next();
    if (!next.done) head = concat([head, next.value]);
    content = sniff(head, next.done === true, spec);
  }
  onContent?.(content);
  if (content.kind === "unsupported") {
    throw new RunError(`${spec.name}: it is ${content.what}; ${content.remedy}`);
  }
  if (content.kind === "compressed") {
    const { compression } = content;
    const decompress = compression === "zstd"
      ? (await import("./compression/unzstd.ts")).unzstd
      : gunzip ?? (await import("./compression/gunzip.ts")).gunzip;
    return yield* decode(decompress(startingWith(head, raw), spec.name), spec, (inner) => {
      if (inner.kind !== "compressed") return;
      throw new RunError(`${spec.name}: it is compressed twice; read it through <(${compression} -dc FILE)`);
    });
  }
  const text = startingWith(head.subarray(content.markLength), raw);
  if (content.encoding === "utf-8") return yield* text;
  const { transcode } = await import("./transcode.ts");
  yield* transcode(text, content.encoding);
}

async function* startingWith(head: Uint8Array, rest: Chunks): Chunks {
  if (head.length > 0) yield head;
  yield* rest;
}

/** `release` frees what the chunks come from. What that does to a read under way is no failure. */
export function sourceOf(chunks: Chunks, release: () => void): ByteSource {
  let closed = false;
  return {
    async read() {
      try {
        const next = closed ? undefined : await chunks.next();
        return closed || !next || next.done ? null : next.value;
      } catch (thrown) {
        if (closed) return null;
        throw thrown;
      }
    },
    close() {
      if (closed) return;
      closed = true;
      release();
    },
  };
}
