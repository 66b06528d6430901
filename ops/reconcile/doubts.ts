// Notices matches that are right by the rules and may still be false. Each kind is reported once.

import { currenciesConflict } from "../../lib/money/currency.ts";
import type { Records } from "../../lib/state/backend.ts";
import type { Notice } from "../shared/notices.ts";
import type { ComparedFields } from "./compare/compared_fields.ts";
import type { Totals } from "./totals.ts";

/** Where there are no totals to show it, only this many matches are examined for their currencies. */
const MOST_MATCHES_EXAMINED = 4096;

export class Doubts<T> {
  private readonly told = new Set<Notice["kind"]>();
  private matchesLeft: number;

  constructor(
    private readonly fields: ComparedFields<T>,
    private readonly records: Records<T>,
    private readonly report: (notice: Notice) => void,
  ) {
    this.matchesLeft = fields.pairs.length > 0 ? MOST_MATCHES_EXAMINED : 0;
  }

  mayTell(kind: Notice["kind"]): boolean {
    return !this.told.has(kind);
  }

  notePair(left: T, right: T, agrees: boolean, isKeyed: boolean, isGuess: boolean): void {
    if (agrees && this.matchesLeft > 0) this.examineCurrencies(left, right);
    if (isKeyed && !isGuess) return;
    const { fields, records } = this;
    const kind = !isKeyed && fields.isBlank(left) ? "blank pair" : isGuess ? "guess" : undefined;
    // A field that no record has is reported at the end, in its own words.
    if (kind === undefined || !this.mayTell(kind) || fields.unseen !== undefined) return;
    this.tell({ kind, left: records.ordinal(left), right: records.ordinal(right) });
  }

  /** Once they are complete. */
  noteTotals(totals: Totals<T>): void {
    const doubt = totals.doubt();
    if (doubt !== undefined) this.tell({ kind: "currency in doubt", ...doubt });
    const [left, right] = totals.matchedAcrossCurrencies() ?? [];
    if (left && right) this.tell({ kind: "currencies differ", left, right });
  }

  private examineCurrencies(leftRecord: T, rightRecord: T): void {
    const { fields } = this;
    this.matchesLeft--;
    const left = fields.likelyCurrencyOf(leftRecord);
    const right = left && fields.likelyCurrencyOf(rightRecord);
    if (!left || !right || !currenciesConflict(left, right)) return;
    if (fields.valuesOf(leftRecord).some(({ amount }) => amount)) {
      this.tell({ kind: "currencies differ", left, right });
    }
  }

  private tell(notice: Notice): void {
    if (this.mayTell(notice.kind)) this.report(notice);
    this.told.add(notice.kind);
  }
}
