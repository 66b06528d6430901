// One run of one command: what it cost, and what it wrote.

import { exists } from "./machine.ts";

export interface Cost {
  /** Seconds. */
  wall: number;
  cpu: number;
  /** Bytes resident in the largest process. */
  memory: number;
}

/** Where a command whose work is done by a server leaves its `Cost`, as JSON. */
export const OWN_COST_FILE = "cost.json";

/** The command's stdout goes to `folder/out/stdout`, and any other results into that same folder. */
export function measure(command: string[], folder: string): Cost {
  Deno.mkdirSync(`${folder}/out`, { recursive: true });
  const script = 'exec /usr/bin/time -f "%U %S %M" -o usage "$@" > out/stdout';
  const started = performance.now();
  const { code, stderr } = new Deno.Command("sh", {
    args: ["-c", script, "sh", ...command],
    cwd: folder,
    stdin: "null",
  })
    .outputSync();
  const wall = (performance.now() - started) / 1000;
  if (code !== 0) throw new Error(`exit ${code}: ${new TextDecoder().decode(stderr).trim().slice(-600)}`);
  const ownCost = `${folder}/${OWN_COST_FILE}`;
  if (exists(ownCost)) return JSON.parse(Deno.readTextFileSync(ownCost));
  const [user, system, kilobytes] = Deno.readTextFileSync(`${folder}/usage`).split(" ").map(Number);
  return { wall, cpu: user! + system!, memory: kilobytes! * 1024 };
}

export interface Digest {
  lines: number;
  hash: number;
}

/** Of the lines of all files in a folder, each with its file's name, whatever their order and their blanks. */
export function digest(folder: string): Digest {
  const sum = { lines: 0, hash: 0 };
  const buffer = new Uint8Array(1 << 20);
  for (const { name } of Deno.readDirSync(folder)) {
    using file = Deno.openSync(`${folder}/${name}`);
    const seed = new TextEncoder().encode(name).reduce(mix, 1);
    let hash = seed;
    for (let count; (count = file.readSync(buffer)) !== null;) {
      hash = addLines(sum, buffer.subarray(0, count), hash, seed);
    }
    if (hash !== seed) throw new Error(`${name} does not end with a newline`);
  }
  return sum;
}

function mix(hash: number, byte: number): number {
  return Math.imul(hash ^ byte, 0x01000193);
}

/** Takes and gives the hash of the line that is under way. */
function addLines(sum: Digest, bytes: Uint8Array, hash: number, seed: number): number {
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at]!;
    if (byte === 0x0a) {
      sum.lines++;
      // Mixed once more, or the sum would not notice two lines that have swapped their endings.
      sum.hash = (sum.hash + Math.imul(hash ^ (hash >>> 15), 0x735a2d97)) >>> 0;
      hash = seed;
    } else if (byte !== 0x20) {
      hash = mix(hash, byte);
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
