// Which results each kind of join writes.

import type { How } from "../../lib/job.ts";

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
