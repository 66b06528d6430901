// The SHA-256 of each input, or of each of its parts, taken from what the run itself opens.

import { createHash } from "node:crypto";
import { openInput } from "../io/open_input.ts";
import type { LiveInput, StoredInput } from "../io/source.ts";
import type { Job } from "../job.ts";
import { pause } from "../pause.ts";
import type { InputHooks } from "../runtime/read/sources.ts";
import type { Checksum } from "./findings.ts";

const PIECE_BYTES = 1 << 18;
/** Signals are heard this often. */
const PIECES_BETWEEN_PAUSES = 256;

export class Checksums {
  private readonly sums: Map<string, Checksum>[];
  private readonly piece = new Uint8Array(PIECE_BYTES);

  constructor(job: Job, private readonly signal: AbortSignal) {
    // Standard input is read once, also where it is both inputs.
    const ofStdin = new Map<string, Checksum>();
    this.sums = job.inputs.map(({ name, source }) =>
      source.kind === "stdin" && name === "-" ? ofStdin : new Map()
    );
  }

  /** For the run to open its inputs with. */
  readonly openInput: InputHooks["openInput"] = async (spec, options) => {
    const input = await openInput(spec, options);
    const sums = this.sums[options.input]!;
    const keep = (checksum: Checksum): void => void sums.set(spec.name, checksum);
    if (input.kind === "live") sumWhileRead(input, keep);
    else if (!sums.has(spec.name)) await this.sumFile(input, keep);
    return input;
  };

  /** Of a pipe, a run that has resumed has seen only the rest. */
  byInput(hasResumed: boolean): Map<string, Checksum>[] {
    return this.sums.map((sums) => new Map([...sums].filter(([, { isOfFile }]) => isOfFile || !hasResumed)));
  }

  /** `onEnd` is not called if a signal comes first. */
  private async sumFile(file: StoredInput, onEnd: (checksum: Checksum) => void): Promise<void> {
    const { piece, signal } = this;
    const hash = createHash("sha256");
    for (let index = 0; index * PIECE_BYTES < file.size; index++) {
      hash.update(piece.subarray(0, file.readAt(piece, index * PIECE_BYTES)));
      if ((index + 1) % PIECES_BETWEEN_PAUSES === 0) await pause(0);
      if (signal.aborted) return;
    }
    onEnd({ sha256: hash.digest("hex"), bytes: file.size, isOfFile: true });
  }
}

/** Sums what is read from `input` from now on. `onEnd` is called only if it is read to its end. */
function sumWhileRead(input: LiveInput, onEnd: (checksum: Checksum) => void): void {
  const hash = createHash("sha256");
  const read = input.read.bind(input);
  let bytes = 0;
  input.read = async () => {
    const chunk = await read();
    if (chunk === null) onEnd({ sha256: hash.copy().digest("hex"), bytes, isOfFile: false });
    else {
      hash.update(chunk);
      bytes += chunk.length;
    }
    return chunk;
  };
}
