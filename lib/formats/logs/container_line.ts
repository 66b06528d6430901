// The lines of a container's log: what the runtime has put around a line of the program, or around a part of one.

import { encode } from "../../bytes.ts";
import { exactText, roughText } from "../bytes.ts";

export interface WrappedLine {
  text: Uint8Array;
  /** The parts of a split line may have another stream's lines between them. */
  stream: string;
  /** Whether the line goes on: surely, or unless the program has ended without a line break. */
  goesOn?: "yes" | "unless last";
}

export const GIVE_UNWRAP = "has the prefix of a container's log; add --unwrap";

const TIME = String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[-+]\d\d:\d\d)`;
const COLOUR = String.raw`(?:\x1b\[[\d;]*m)?`;
const CRI = new RegExp(`^${TIME} (stdout|stderr) ([FP])(?::[!-~]*)?(?: |$)`);
const COMPOSE = new RegExp(String.raw`^${COLOUR}\w[\w.-]* +\|${COLOUR}(?: ${COLOUR}|$)(?:${TIME} )?`);
/** From `kubectl logs --prefix`, and from `--timestamps` of kubectl and Docker. */
const OPTIONAL_PREFIX = new RegExp(String.raw`^(?:\[pod/[!-~]+\] (?:${TIME} )?|${TIME} )`);
const LONGEST_PREFIX = 400;
const DOCKER_PART_BYTES = 16 * 1024;

export const COMPOSE_NOTE = /^(?:Attaching to |\S+ exited with code \d)/;

export function isCriLine(line: string): boolean {
  return CRI.test(line);
}

export function hasContainerPrefix(line: string): boolean {
  return CRI.test(line) || COMPOSE.test(line);
}

/** CRI splits a line at any byte, so its parts need not be UTF-8. */
export function unwrapLine(line: Uint8Array): WrappedLine | undefined {
  const start = roughText(line.subarray(0, LONGEST_PREFIX));
  if (start[0] === "{") return ofJsonFile(line);
  const [prefix, stream = "", tag] = CRI.exec(start) ?? COMPOSE.exec(start) ?? OPTIONAL_PREFIX.exec(start) ??
    [];
  if (prefix === undefined) return undefined;
  return { text: line.subarray(prefix.length), stream, goesOn: tag === "P" ? "yes" : undefined };
}

function ofJsonFile(line: Uint8Array): WrappedLine | undefined {
  let log: unknown, stream: unknown;
  try {
    ({ log, stream } = JSON.parse(exactText(line) ?? ""));
  } catch {
    return undefined;
  }
  if (typeof log !== "string") return undefined;
  const isWhole = log.endsWith("\n");
  const text = encode(isWhole ? log.slice(0, -1) : log);
  const goesOn = isWhole ? undefined : text.length >= DOCKER_PART_BYTES ? "yes" : "unless last";
  return { text, stream: String(stream), goesOn };
}
