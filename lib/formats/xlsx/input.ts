// Presents a workbook as an input whose text is one of its sheets, as CSV.

import { concat } from "../../bytes.ts";
import { RunError } from "../../errors.ts";
import type { ByteSource, Chunks, LiveInput, StoredInput } from "../../io/source.ts";
import { sourceOf } from "../../io/text.ts";
import type { InputSpec } from "../../job.ts";
import { sheetAsCsv } from "./sheet.ts";
import { MAX_WORKBOOK_BYTES, tooLarge } from "./unzip.ts";

/** `openBytes` opens the input itself, and gives its bytes as they are. */
export async function openWorkbook(
  spec: InputSpec,
  { follow, warn }: { follow: boolean; warn(message: string): void },
  openBytes: (spec: InputSpec) => Promise<StoredInput | LiveInput>,
): Promise<StoredInput | LiveInput> {
  if (follow && spec.source.kind === "path") {
    throw new RunError(
      `${spec.name}: a workbook is not appended to, so --follow cannot read it; save it as CSV`,
    );
  }
  const input = await openBytes({ ...spec, format: "xlsx" });
  let sheet: Promise<Uint8Array[]> | undefined;

  async function* text(): Chunks {
    // A file may be read several times, and is unpacked once.
    sheet ??= readWhole(input, spec.name).then((bytes) => sheetAsCsv(bytes, spec, warn));
    yield* await sheet;
  }

  if (input.kind === "live") return { kind: "live", ...sourceOf(text(), () => input.close()) };
  return { ...input, plainTextStart: undefined, text: () => sourceOf(text(), () => {}) };
}

async function readWhole(input: StoredInput | LiveInput, name: string): Promise<Uint8Array> {
  if (input.kind === "stored" && input.size > MAX_WORKBOOK_BYTES) throw tooLarge(name);
  const source: ByteSource = input.kind === "stored" ? input.text() : input;
  const chunks: Uint8Array[] = [];
  let length = 0;
  for (let chunk; (chunk = await source.read());) {
    chunks.push(chunk);
    length += chunk.length;
    if (length > MAX_WORKBOOK_BYTES) throw tooLarge(name);
  }
  return concat(chunks);
}
