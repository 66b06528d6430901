// Presents an input of a binary format as one whose text is what its converter makes.

import { concat } from "../bytes.ts";
import { RunError } from "../errors.ts";
import type { ByteSource, Chunks, LiveInput, StoredInput } from "../io/source.ts";
import { sourceOf } from "../io/text.ts";
import type { Format, InputSpec } from "../job.ts";
import { type BinaryFile, type ConverterOptions, fileInMemory } from "./converter.ts";
import { refuseForeign, signatureOf } from "./declared_format.ts";
import { FORMATS } from "./registry.ts";

/** Of an input that is piped or compressed. A binary format is read from its end, so all of it is held. */
const MOST_HELD_BYTES = 256 * 2 ** 20;

/** `isPlainFile` says that the input is a file whose own bytes are those of the format. */
export async function converted(
  input: StoredInput | LiveInput,
  format: Format,
  isPlainFile: boolean,
  spec: InputSpec,
  { threads, warn }: Omit<ConverterOptions, "closing">,
): Promise<StoredInput | LiveInput> {
  const { convert } = await FORMATS[format]!.binary!.converter();
  const closing = new AbortController();
  let reader: Promise<() => Chunks> | undefined;

  async function openReader(): Promise<() => Chunks> {
    const file = input.kind === "stored" && isPlainFile
      ? input
      : await readWhole(input.kind === "stored" ? input.text() : input, format, spec.name);
    return convert(file, spec, { threads, warn, closing: closing.signal });
  }

  async function* text(): Chunks {
    yield* (await (reader ??= openReader()))();
  }

  function close(): void {
    closing.abort();
    input.close();
  }

  if (input.kind === "live") return { kind: "live", ...sourceOf(text(), close) };
  return { ...input, plainTextStart: undefined, text: () => sourceOf(text(), () => {}), close };
}

async function readWhole(source: ByteSource, format: Format, name: string): Promise<BinaryFile> {
  const chunks: Uint8Array[] = [];
  for (let chunk, length = 0; (chunk = await source.read());) {
    chunks.push(chunk);
    if ((length += chunk.length) <= MOST_HELD_BYTES) continue;
    throw new RunError(
      `${name}: ${format} that is piped or compressed has a limit of ${MOST_HELD_BYTES / 2 ** 20} MB; ` +
        "save it as a plain file",
    );
  }
  const bytes = concat(chunks);
  if (bytes.length === 0) throw new RunError(`${name}: it is empty, and so no ${format} file; save it again`);
  if (signatureOf(bytes).startsWith(FORMATS[format]!.binary!.signature)) return fileInMemory(bytes);
  refuseForeign(name, bytes);
  throw new RunError(`${name}: it is no ${format} file; if it is text, name its format, as in --format csv`);
}
