// Finds the --skip-footer that a table needs, from what its reader says of its last rows.

import { adviceIn } from "../formats/table/footer_advice.ts";

export class FooterWatch {
  private bad = 0;
  private badAtEnd = 0;
  /** The `--skip-footer` that a warning has named, for last rows that were read as records but look like a footer. */
  private advised = 0;

  constructor(private readonly skipped = 0) {}

  noteRecord(): void {
    this.badAtEnd = 0;
  }

  noteBad(error: string): void {
    this.bad++;
    if (this.badAtEnd > 0 || adviceIn(error) !== undefined) this.badAtEnd++;
  }

  noteWarning(message: string): void {
    this.advised = adviceIn(message)?.count ?? this.advised;
  }

  /** Only rows that no run with a time could use are left out. */
  rowsToSkip(recordsWithoutTime: number): number | undefined {
    const { bad, badAtEnd, advised, skipped } = this;
    if (advised > 0 && advised <= skipped + badAtEnd + recordsWithoutTime) return advised;
    // Among other bad rows, a last one is as likely to be a damaged record.
    return skipped + (badAtEnd === bad ? bad : 0) || undefined;
  }
}
