// Tells whether a checkpoint belongs to this command and these inputs.

import { isDeepStrictEqual } from "node:util";
import { crc32 } from "node:zlib";
import type { Source } from "../../io/parts.ts";
import type { StoredInput } from "../../io/source.ts";
import type { InputSpec, Job } from "../../job.ts";

/** An input's files share so many samples. Of a file that they do not cover, the time stamp counts too. */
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

/** `null` for an input with no regular file. */
export async function fingerprintOf({ parts, mostParts }: Source): Promise<string | null> {
  const files = parts.filter((part) => part.kind === "stored");
  const samples = Math.max(2, Math.floor(SAMPLES / files.length));
  const fingerprints: string[] = [];
  for (const part of files) {
    const file = await part.open();
    using _closing = { [Symbol.dispose]: () => file.close() };
    fingerprints.push(fingerprintOfFile(file, part.spec, samples));
  }
  if (mostParts === 1 || files.length === 0) return fingerprints[0] ?? null;
  return `${files.length} files ${crc32(JSON.stringify([files.map(({ spec }) => spec.name), fingerprints]))}`;
}

function fingerprintOfFile(file: StoredInput, { source }: InputSpec, samples: number): string {
  const step = Math.max(SAMPLE_BYTES, (file.size - SAMPLE_BYTES) / (samples - 1));
  const sample = new Uint8Array(Math.min(SAMPLE_BYTES, file.size));
  let checksum = 0;
  for (let index = 0; index < samples && index * step < file.size; index++) {
    checksum = crc32(sample.subarray(0, file.readAt(sample, Math.round(index * step))), checksum);
  }
  const modified = step > SAMPLE_BYTES && source.kind === "path"
    ? Deno.statSync(source.path).mtime?.getTime()
    : 0;
  return `${file.size} ${checksum} ${modified}`;
}
