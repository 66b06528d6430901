// The words by which exports, in their various languages, label a total or name a column.

const TOTALS = "(?:sub-?|grand )?totals?|totale[ns]?|totaal|totalt|totaux|totais|sous-total|yhteensä|i alt|" +
  "sum|summe|summen|summa|suma|somme|soma|gesamt\\p{L}*|insgesamt|(?:end|zwischen)summe|razem|łącznie|celkem|" +
  'spolu|összesen|toplam|ukupno|итого|всего|разом|усього|σύνολο|סה"כ|المجموع|الإجمالي';
const BALANCES = "balance|solde|saldo|\\p{L}+saldo|kontostand|zůstatek|egyenleg|остаток";
/** These scripts put no blanks between words. */
const UNSPACED = "合计|合計|总计|總計|総計|小计|小計|共计|共計|汇总|총계|합계|소계";

const LABEL = new RegExp(`(?<!\\p{L})(?:${TOTALS}|${BALANCES})(?!\\p{L})|${UNSPACED}`, "iu");
const BARE_LABEL = new RegExp(`^\\s*(?:${TOTALS}|${UNSPACED})[\\s:：]*$`, "iu");
/** Labels that are nobody's name. Each has at least eight characters, which is what the table scanner looks at. */
export const UNMISTAKABLE_TOTALS: readonly string[] = [
  ..."total closing ending final opening beginning starting previous".split(" ").map((word) =>
    `${word} balance`
  ),
  ...["brought forward", "carried forward"].flatMap((words) => [words, `balance ${words}`]),
  ...["grand total", "subtotal", "sub-total", "anfangssaldo", "endsaldo", "schlusssaldo", "gesamtsumme"],
  ...["zwischensumme", "solde initial", "solde final", "saldo inicial", "saldo anterior", "saldo final"],
];
const NO_PAYEE = new RegExp(`^[ \\t]*(?:${UNMISTAKABLE_TOTALS.join("|")})(?: as of [\\d/.-]+)?[\\s:]*$`, "i");
const LONGEST_LABEL = 60;

/** `Total`, `Transactions total`, `Closing balance`, but also the payee `Total Wine`. */
export function mentionsTotal(cell: string): boolean {
  return cell.trim().length <= LONGEST_LABEL && LABEL.test(cell);
}

/** `Total` and nothing more. */
export function isBareTotal(cell: string): boolean {
  return BARE_LABEL.test(cell);
}

export function isUnmistakableTotal(cell: string): boolean {
  return NO_PAYEE.test(cell);
}

export function namesDate(name = ""): boolean {
  return /dat[aeou]|time|fecha|tag\b|dag\b|päivä|tarih|дата|日|时间|時間|일자/i.test(name);
}

export function namesId(name: string): boolean {
  return /(?:^|[\s_.-])(?:id|no|nr|ref|reference|number|key|code|symbol|#)\.?$/i.test(name.trim()) ||
    /[a-z]I[dD]$/.test(name);
}
