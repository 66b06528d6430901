// What a field's name says about whether it holds a record's time. Values count for more than these hints.

const USUAL = /^@?(ts|time|timestamp|event_?time|date_?time)$/i;
const LIKELY = new RegExp(
  "time|date|epoch|created|posted|booked|(^|[._ ])(ts|t|at|on|when|day|dt|data|dag|dia|día)($|[ (])|" +
    "dato|datum|dátum|fecha|hora|heure|zeit|tijd|buchung|tarih|päivä|tanggal|ngày|дата|время|日|时间|時間|時刻|일시|일자",
  "i",
);
const CAMEL_CASE = /[a-z](At|Ts)$/;
/** A date that belongs to the record, but is not when it happened. */
const SECONDARY =
  /valu[et]|wertst|settle|règlement|due|expir|birth|matur|valid|updat|modif|(^|[._ ])end|end_?(time|date)/i;
const COUNTS_OR_NAMES = new RegExp(
  "(^|[^a-z])(id|no|nr|num|ref)($|[^a-z])|id$|number|nummer|numer|konto|account|phone|referen|" +
    "amount|balance|bytes|size",
  "i",
);

/** 3 for `ts`, which needs no flag, 2 for a usual name, 1 for a likely one, and 0 for any other. */
export function rankOfName(path: string): number {
  if (path === "ts") return 3;
  return USUAL.test(path.trim()) ? 2 : Number(LIKELY.test(path) || CAMEL_CASE.test(path));
}

export function isSecondaryName(path: string): boolean {
  return SECONDARY.test(path);
}

export function isIdOrQuantityName(path: string): boolean {
  return COUNTS_OR_NAMES.test(path);
}
