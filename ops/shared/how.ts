// Which results each kind of join writes.

import type { Options } from "./options.ts";

export type How = "inner" | "left" | "right" | "full" | "left-only" | "right-only" | "unmatched";

export interface Wanted {
  pairs: boolean;
  /** Records without a partner. */
  left: boolean;
  right: boolean;
}

export const WANTED: Record<How, Wanted> = {
  "inner": { pairs: true, left: false, right: false },
  "left": { pairs: true, left: true, right: false },
  "right": { pairs: true, left: false, right: true },
  "full": { pairs: true, left: true, right: true },
  "left-only": { pairs: false, left: true, right: false },
  "right-only": { pairs: false, left: false, right: true },
  "unmatched": { pairs: false, left: true, right: true },
};

export function readHow(options: Options): How {
  return options.get("how")?.choice(Object.keys(WANTED) as How[]) ?? "inner";
}
