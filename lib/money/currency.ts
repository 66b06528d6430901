// Currencies, as amounts name them: by a sign such as $ or zł, or by a code such as USD.

import { ISO_4217_CODES } from "./iso_4217.ts";

/** The codes that a sign may stand for. */
const CODES_OF_SIGNS = new Map(
  Object.entries({
    "$": "USD CAD AUD NZD HKD SGD TWD MXN ARS CLP COP UYU DOP CUP BRL JMD TTD BBD BSD BZD BMD KYD XCD GYD " +
      "SRD FJD SBD BND LRD NAD ZWL CVE MOP NIO TOP WST USDT USDC",
    "£": "GBP EGP GIP FKP SHP LBP SYP SSP",
    "¥": "JPY CNY CNH RMB",
    "元": "CNY CNH RMB TWD HKD MOP",
    "kr": "SEK NOK DKK ISK",
    "Rs": "INR PKR LKR NPR MUR SCR",
    "Fr": "CHF XOF XAF XPF",
    "lei": "RON MDL",
    "руб": "RUB BYN",
    ...{ "€": "EUR", "₹": "INR", "₩": "KRW", "₽": "RUB", "₺": "TRY", "₪": "ILS NIS", "₴": "UAH", "₫": "VND" },
    ...{ "₱": "PHP", "฿": "THB", "₦": "NGN", "₿": "BTC", "円": "JPY", "원": "KRW", "zł": "PLN", "Kč": "CZK" },
    ...{ "Ft": "HUF", "SFr": "CHF", "RM": "MYR", "Rp": "IDR", "TL": "TRY", "грн": "UAH", "лв": "BGN" },
    ...{ "US$": "USD", "C$": "CAD NIO", "CA$": "CAD", "A$": "AUD", "AU$": "AUD", "NZ$": "NZD", "HK$": "HKD" },
    ...{ "S$": "SGD", "NT$": "TWD", "MX$": "MXN", "R$": "BRL", "CN¥": "CNY CNH RMB", "JP¥": "JPY" },
  }).map(([sign, codes]) => [sign, codes.split(" ")]),
);
/** Those in common use that ISO 4217 lacks. */
const OTHER_CODES = ["RMB", "CNH", "NIS", "GBX", "BTC", "ETH", "USDT", "USDC"];
const WORDS = "ALL AMD BAM BOB COP CUP GEL MAD MOP PEN PHP RON RUB SOS TOP TRY XXX".split(" ");
const SIGNS_IN_LETTERS = [...CODES_OF_SIGNS.keys()].filter((sign) => !/\p{Sc}/u.test(sign));

/** A regular expression, for the `u` flag, for what may be a currency. `currencyNamed` has the last word. */
export const CURRENCY_PATTERN = String.raw`[A-Z]{0,3}\p{Sc}|\\|[A-Z]{3,4}|(?:Kr|${
  SIGNS_IN_LETTERS.join("|")
})\.?`;

let codes: Set<string> | undefined;

/** The usual spelling of a match of `CURRENCY_PATTERN`, or `undefined` for capitals that are no code. */
export function currencyNamed(text: string): string | undefined {
  // Shift JIS has the yen sign where ASCII has the backslash.
  if (text === "\\") return "¥";
  if (!/^[A-Z]{3,4}$/.test(text)) {
    // Normalising turns the full-width signs into the ordinary ones.
    return text.normalize("NFKC").replace(/\.$/, "").replace("Kr", "kr");
  }
  return isCurrencyCode(text) ? text : undefined;
}

export function isCurrencyCode(text: string): boolean {
  return knownCodes().has(text);
}

/** Whether a code is as likely to be a word, as in "TOP 10". */
export function isAlsoWord(currency: string): boolean {
  return WORDS.includes(currency);
}

/**
 * The name under which amounts in `currency` are added up beside amounts in all of `present`. A sign goes under the
 * one code that it can stand for, in general or among those.
 */
export function commonNameOf(currency: string, present: readonly string[]): string {
  const narrower = present.filter((other) =>
    !currenciesConflict(currency, other) && narrowerCurrency(currency, other) !== currency
  );
  const names = new Set(narrower.map(soleCodeOf));
  return names.size === 1 ? [...names][0]! : soleCodeOf(currency);
}

function soleCodeOf(currency: string): string {
  const codes = codesOf(currency);
  return codes.length === 1 ? codes[0]! : currency;
}

/** The codes, and the signs that are no symbols. */
export function currencyWords(): string[] {
  return [...knownCodes(), ...SIGNS_IN_LETTERS];
}

/** `Intl` adds the withdrawn codes. */
function knownCodes(): Set<string> {
  return codes ??= new Set([...ISO_4217_CODES, ...Intl.supportedValuesOf("currency"), ...OTHER_CODES]);
}

/** An amount without a currency conflicts with none, and a sign not with a code that it may stand for. */
export function currenciesConflict(a: string | undefined, b: string | undefined): boolean {
  if (a === b || a === undefined || b === undefined) return false;
  const theirs = codesOf(b);
  return !codesOf(a).some((code) => theirs.includes(code)) || areDifferentSigns(a, b);
}

/** Of two that do not conflict, the one that says more: USD rather than $. A running sum keeps that one. */
export function narrowerCurrency(a: string | undefined, b: string | undefined): string | undefined {
  if (a === b || a === undefined || b === undefined) return a ?? b;
  return codesOf(b).length < codesOf(a).length ? b : a;
}

/** A file that writes both `$` and `R$` means two currencies. `US$` is only `$` spelt out. */
function areDifferentSigns(a: string, b: string): boolean {
  return a.endsWith("$") && b.endsWith("$") && codesOf(narrowerCurrency(a, b)!)[0] !== "USD" &&
    (a === "$" || b === "$");
}

function codesOf(currency: string): string[] {
  return CODES_OF_SIGNS.get(currency) ?? [currency];
}
