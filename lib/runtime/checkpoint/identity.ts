// Tells whether a checkpoint belongs to this command and these inputs.

import { isDeepStrictEqual } from "node:util";
import { crc32 } from "node:zlib";
import type { InputSpec, Job } from "../../job.ts";
import type { OpenedInput } from "../read/batch_reader.ts";

/** A file up to this size is read whole. Of a larger one this much is sampled, and its time stamp counts too. */
const SAMPLES = 128;
const SAMPLE_BYTES = 256 * 1024;

/** What to call a part of the job, where that is not its flag. */
const PART_NAMES: Record<string, string> = {
  operation: "the command or its own options",
  inputs: "the inputs or their options",
  zone: "--tz",
};

/** Settings are left out, because they change no result. */
export function identityOf({ settings: _settings, traits: _traits, ...job }: Job): Record<string, unknown> {
  return job;
}

/** What differs, if anything does. */
export function differenceOf(saved: Record<string, unknown>, job: Job): string | undefined {
  const ours = identityOf(job);
  const part = Object.keys({ ...saved, ...ours }).find((name) => !isDeepStrictEqual(saved[name], ours[name]));
  return part && (PART_NAMES[part] ?? `--${part.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`);
}

export function fingerprintOf(input: OpenedInput, { source }: InputSpec): string | null {
  if (input.kind === "live") return null;
  const step = Math.max(SAMPLE_BYTES, (input.size - SAMPLE_BYTES) / (SAMPLES - 1));
  const sample = new Uint8Array(SAMPLE_BYTES);
  let checksum = 0;
  for (let index = 0; index < SAMPLES && index * step < input.size; index++) {
    checksum = crc32(sample.subarray(0, input.readAt(sample, Math.round(index * step))), checksum);
  }
  const modified = step > SAMPLE_BYTES && source.kind === "path"
    ? Deno.statSync(source.path).mtime?.getTime()
    : 0;
  return `${input.size} ${checksum} ${modified}`;
}
