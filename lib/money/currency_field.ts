// Recognises a field that names its record's currency: one whose values are all currency codes.

import { isCurrencyCode } from "./currency.ts";

const USUAL_NAME =
  /currenc|ccy|w(?:ä|ae?)hrung|devise|divisa|moneda|moeda|valuta|waluta|(?:^|[\W_])curr?(?:$|[\W_])/i;

/** Whether a field's name alone suggests that it holds currencies. */
export function soundsLikeCurrency(field: string): boolean {
  return USUAL_NAME.test(field);
}

/**
 * The code in a field's JSON value, "" if the value is blank, or `undefined` if it shows the field to hold something
 * else. Small letters count only under a telling name, because "all", "top" and "bob" are codes too.
 */
export function currencyCodeIn(json: string | undefined, field: string): string | undefined {
  if (json === undefined || json === "null") return "";
  if (json[0] !== '"') return undefined;
  const text = json.slice(1, -1).trim();
  if (text === "") return "";
  if (!/^[a-z]{3,4}$/i.test(text)) return undefined;
  const code = text.toUpperCase();
  return (code === text || soundsLikeCurrency(field)) && isCurrencyCode(code) ? code : undefined;
}
