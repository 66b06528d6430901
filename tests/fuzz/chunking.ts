// The check that every decoder must pass on any bytes.

import { deepStrictEqual as same } from "node:assert/strict";
import { RunError } from "../../lib/errors.ts";
import { decode, type Decoded, type Setup } from "../formats/decode.ts";
import type { Random } from "./random.ts";

/** The rows, or the message of a refusal. Either must be the same for any chunks, and across resumes. */
export async function decodeSteadily(
  random: Random,
  text: string | Uint8Array,
  setup: Setup,
): Promise<Decoded[] | string> {
  const refusal = (error: unknown) => error instanceof RunError ? error.message : Promise.reject(error);
  const whole = await decode(text, setup).catch(refusal);
  const largest = random.pick([1, 4, 30]);
  const chunk = () => random.integer(1, largest);
  same(await decode(text, setup, { chunk, resume: random.chance(0.5) }).catch(refusal), whole);
  return whole;
}
