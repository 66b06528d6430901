// One run of one command: what it cost, and what it wrote.

import { exists, GNU_TIME } from "./machine.ts";

export interface Cost {
  /** Seconds. */
  wall: number;
  /** Bytes resident in the largest process. */
  memory: number;
}

/** Where a command leaves its results. */
export const RESULTS_FILE = "results";
/** Where a command whose work is done by a server leaves its `Cost`, as JSON. */
export const OWN_COST_FILE = "cost.json";

export function measure(command: string[], folder: string): Cost {
  const args = ["-f", "%M", "-o", "kilobytes", ...command];
  const started = performance.now();
  const { code, stderr } = new Deno.Command(GNU_TIME, { args, cwd: folder, stdin: "null" }).outputSync();
  const wall = (performance.now() - started) / 1000;
  if (code !== 0) throw new Error(`exit ${code}: ${new TextDecoder().decode(stderr).trim().slice(-600)}`);
  const ownCost = `${folder}/${OWN_COST_FILE}`;
  if (exists(ownCost)) return JSON.parse(Deno.readTextFileSync(ownCost));
  return { wall, memory: Number(Deno.readTextFileSync(`${folder}/kilobytes`)) * 1024 };
}

export interface Digest {
  lines: number;
  hash: number;
}

const EMPTY_LINE_HASH = 1;

/** Of the lines of a file, or of all files in a folder, whatever their order. */
export function digest(path: string, sum: Digest = { lines: 0, hash: 0 }): Digest {
  if (Deno.statSync(path).isDirectory) {
    for (const { name } of Deno.readDirSync(path)) digest(`${path}/${name}`, sum);
    return sum;
  }
  const buffer = new Uint8Array(1 << 20);
  using file = Deno.openSync(path);
  let hash = EMPTY_LINE_HASH;
  for (let count; (count = file.readSync(buffer)) !== null;) {
    hash = addLines(sum, buffer.subarray(0, count), hash);
  }
  if (hash !== EMPTY_LINE_HASH) throw new Error("the results do not end with a newline");
  return sum;
}

/** Takes and gives the hash of the line that is under way. */
function addLines(sum: Digest, bytes: Uint8Array, hash: number): number {
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at]!;
    if (byte === 0x0a) {
      sum.lines++;
      // Mixed once more, or the sum would not notice two lines that have swapped their endings.
      sum.hash = (sum.hash + Math.imul(hash ^ (hash >>> 15), 0x735a2d97)) >>> 0;
      hash = EMPTY_LINE_HASH;
    } else {
      hash = Math.imul(hash ^ byte, 0x01000193);
    }
  }
  return hash;
}

export function quantile(values: number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const place = share * (sorted.length - 1);
  const below = sorted[Math.floor(place)]!;
  return below + (sorted[Math.ceil(place)]! - below) * (place % 1);
}
