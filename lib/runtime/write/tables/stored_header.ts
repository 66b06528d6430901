// The header of a file, found before the run reads it. A checkpointed table's columns must not depend on which
// inputs have been opened by the time of its first write.

import { concat } from "../../../bytes.ts";
import { RunError } from "../../../errors.ts";
import type { RowSink } from "../../../formats/decoder.ts";
import { FormatChooser } from "../../../formats/format_chooser.ts";
import { openDecoder } from "../../../formats/open.ts";
import type { ByteSource, StoredInput } from "../../../io/source.ts";
import type { InputSpec } from "../../../job.ts";
import { SLOT_BYTES } from "../../../record/scan/layout.ts";

/** As much as the run itself tells a format by. */
const HEAD_BYTES = SLOT_BYTES;

/** `undefined` also for a file that cannot be read, which the run will tell of. */
export async function storedHeader(
  file: StoredInput,
  spec: InputSpec,
  maxRecord: number,
): Promise<string[] | undefined> {
  const text = file.text();
  try {
    return await headerIn(text, { ...spec, prepare: undefined }, maxRecord);
  } catch (thrown) {
    if (thrown instanceof RunError) return undefined;
    throw thrown;
  } finally {
    text.close();
  }
}

async function headerIn(text: ByteSource, spec: InputSpec, maxRecord: number): Promise<string[] | undefined> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let chunk; size <= HEAD_BYTES && (chunk = await text.read()); size += chunk.length) chunks.push(chunk);
  const head = concat(chunks);
  const ignore = (): void => {};
  const chooser = new FormatChooser(spec, true, ignore);
  const choose = () => chooser.choose(head.subarray(0, HEAD_BYTES), size <= HEAD_BYTES);
  let choice = choose();
  for (; choice instanceof Promise; choice = choose()) await choice;
  if (choice === undefined || choice.isPlain) return undefined;

  const decoder = await openDecoder(choice.format, spec, { maxRecord, stored: true });
  // A log may name other columns further on.
  let first: { columns?: string[] } | undefined;
  const note = (): void => void (first ??= { columns: decoder.header?.()?.columns });
  const rows: RowSink = { row: note, bad: note, skip: ignore, filtered: ignore, warn: ignore };
  for (let chunk: Uint8Array | null = head; chunk !== null && !first; chunk = await text.read()) {
    decoder.push(chunk, rows);
  }
  if (!first) decoder.end(rows);
  note();
  return first!.columns;
}
