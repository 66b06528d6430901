// What is odd about one part of an input is often odd about thousands. Each kind of warning is given for the first few.

import { kindOf } from "../usual_fault.ts";

const MOST_PARTS_WARNED_OF = 3;

export class PartWarnings {
  /** By kind, the parts that have had one. */
  private readonly warned = new Map<string, Set<string>>();

  constructor(private readonly warn: (message: string) => void) {}

  add(part: string, message: string): void {
    const kind = kindOf(message.replace(part, ""));
    const parts = this.warned.get(kind) ?? new Set();
    if (parts.size > MOST_PARTS_WARNED_OF) return;
    this.warned.set(kind, parts.add(part));
    const isLast = parts.size > MOST_PARTS_WARNED_OF;
    this.warn(isLast ? `${message} (further parts like this are not named)` : message);
  }
}
