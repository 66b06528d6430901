// Opens an input as text, whatever its format: one that is binary goes through its converter.

import { RunError } from "../errors.ts";
import type { LiveInput, OpenOptions, StoredInput } from "../io/source.ts";
import type { Format, InputSpec } from "../job.ts";
import { declaredFormat, SIGNATURE_BYTES, signatureOf } from "./declared_format.ts";
import { FORMAT_NAMES, FORMATS } from "./registry.ts";

/** `format` is set if it is binary. It then overrules what the input's name says. */
export type TextInput = (StoredInput | LiveInput) & { format?: Format };

/** `openBytes` opens the input itself. */
export async function openAsText(
  spec: InputSpec,
  options: Pick<OpenOptions, "follow" | "threads" | "warn">,
  openBytes: (spec: InputSpec) => Promise<StoredInput | LiveInput>,
): Promise<TextInput> {
  const declared = [declaredFormat(spec)].find((format) => format && FORMATS[format]!.binary);
  if (declared && options.follow && spec.source.kind === "path") {
    throw new RunError(`${spec.name}: ${declared} files are not appended to, so --follow cannot read it`);
  }
  const input = await openBytes(declared ? { ...spec, encoding: undefined } : spec);
  const signed = input.kind === "stored" ? formatBySignature(input) : undefined;
  const format = spec.format ? declared : signed ?? declared;
  if (format === undefined) return input;
  const { converted } = await import("./converted_input.ts");
  return { ...await converted(input, format, format === signed, spec, options), format };
}

function formatBySignature(file: StoredInput): Format | undefined {
  const head = new Uint8Array(SIGNATURE_BYTES);
  const start = signatureOf(head.subarray(0, file.readAt(head, 0)));
  return FORMAT_NAMES.find((name) =>
    FORMATS[name]!.binary && start.startsWith(FORMATS[name]!.binary.signature)
  );
}
