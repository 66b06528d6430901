// `dec(x)` in expressions: an amount as an exact decimal.

import {
  type Amount,
  type DecimalMark,
  markShownBy,
  needsMark,
  parseAmount,
  whyMarkIsNeeded,
} from "../record/amounts.ts";
import { DOT, isDigit } from "../bytes.ts";
import { currenciesConflict, narrowerCurrency } from "../money/currency.ts";
import {
  add,
  decimalOfNumber,
  formatDecimal,
  isLess,
  multiply,
  negate,
  quotientAt,
} from "../record/decimal.ts";
import { JSON_TEXT } from "../record/values.ts";

type Warn = (message: string) => void;
/** Says what, beside the values, speaks for a decimal comma. It is told whether a value has shown a point. */
export type CommaHint = (hasShownPoint: boolean) => string | undefined;
/** @internal */
export type DecFunction = (value: unknown, mark?: unknown) => Dec;

const ZERO: Amount = { units: 0n, scale: 0 };
const ONE: Amount = { units: 1n, scale: 0 };
const MOST_PLACES = 100;
const SHOWN_LENGTH = 40;

/** Its methods take whatever `dec` does. */
export class Dec {
  readonly #amount: Amount;
  readonly #dec: DecFunction;

  constructor(amount: Amount, dec: DecFunction) {
    this.#amount = amount;
    this.#dec = dec;
  }

  plus(other: unknown): Dec {
    const theirs = this.#dec(other).#amount;
    return this.#with(add(this.#amount, theirs), this.#currencyWith(theirs));
  }

  minus(other: unknown): Dec {
    const theirs = this.#dec(other).#amount;
    return this.#with(add(this.#amount, negate(theirs)), this.#currencyWith(theirs));
  }

  /** The other may be a rate of exchange, so the product has no currency. */
  times(other: unknown): Dec {
    return this.#with(multiply(this.#amount, this.#dec(other).#amount), undefined);
  }

  /** To so many decimal places, half away from zero. Like a product, a quotient has no currency. */
  div(other: unknown, places: number): Dec {
    const divisor = this.#dec(other).#amount;
    if (divisor.units === 0n) throw new RangeError(`dec: ${this} cannot be divided by zero`);
    return this.#with(quotientAt(this.#amount, divisor, checkedPlaces(places, "div(x, 2)")), undefined);
  }

  /** To so many decimal places, half away from zero. */
  round(places = 0): Dec {
    return this.#with(
      quotientAt(this.#amount, ONE, checkedPlaces(places, "round(2)")),
      this.#amount.currency,
    );
  }

  neg(): Dec {
    return this.#with(negate(this.#amount), this.#amount.currency);
  }

  abs(): Dec {
    return this.#amount.units < 0n ? this.neg() : this;
  }

  /** −1, 0 or 1, as this is less than, equal to or greater than the other. */
  cmp(other: unknown): number {
    const theirs = this.#dec(other).#amount;
    this.#currencyWith(theirs);
    return isLess(this.#amount, theirs) ? -1 : Number(isLess(theirs, this.#amount));
  }

  toString(): string {
    return formatDecimal(this.#amount);
  }

  /** @internal */
  [JSON_TEXT](): string {
    return this.toString();
  }

  toJSON(): unknown {
    // The library's types do not know this function yet.
    return (JSON as unknown as { rawJSON(text: string): unknown }).rawJSON(this.toString());
  }

  /** `<` and `Number()` ask for a number. `+` and `==` do not say what they want, and would mislead. */
  [Symbol.toPrimitive](hint: string): string | number {
    if (hint === "default") throw new TypeError("+ and == do not work on a dec; use .plus(x) or .cmp(x)");
    return hint === "string" ? this.toString() : Number(this.toString());
  }

  #with({ units, scale }: Amount, currency: string | undefined): Dec {
    return new Dec({ units, scale, currency }, this.#dec);
  }

  #currencyWith({ currency: theirs }: Amount): string | undefined {
    const ours = this.#amount.currency;
    if (currenciesConflict(ours, theirs)) {
      throw new RangeError(`${ours} and ${theirs} are different currencies`);
    }
    return narrowerCurrency(ours, theirs);
  }
}

/**
 * Makes the `dec` of one expression. What it gives never depends on the values that it was given before. Its warnings
 * do, and `onNews` hears of each value that bears on them.
 */
export function decFunction(
  stated: DecimalMark | undefined,
  warn: Warn,
  hint?: CommaHint,
  onNews?: () => void,
): DecFunction {
  const noteMark = watchAssumedPoint(warn, hint, onNews);
  const noteCurrency = watchCurrencies(warn, onNews);
  return function dec(value, mark = stated): Dec {
    if (value instanceof Dec) return value;
    // `map(dec)` passes an index.
    if (typeof mark === "number") mark = stated;
    if (mark !== undefined && mark !== "." && mark !== ",") {
      throw new RangeError('the second argument of dec is the decimal mark, "," or "."');
    }
    const amount = amountOf(value, mark);
    if (stated === undefined && typeof value === "string") noteMark(value, mark);
    if (amount.currency !== undefined) noteCurrency(amount.currency);
    return new Dec(amount, dec);
  };
}

function checkedPlaces(places: number, example: string): number {
  if (Number.isInteger(places) && places >= 0 && places <= MOST_PLACES) return places;
  throw new RangeError(
    `dec: give the decimal places as a whole number from 0 to ${MOST_PLACES}, as in ${example}`,
  );
}

function amountOf(value: unknown, mark: DecimalMark | undefined): Amount {
  if (value === undefined || value === null) return ZERO;
  if (typeof value === "string") {
    const amount = value.trim() === "" ? ZERO : parseAmount(value, mark);
    if (amount !== undefined) return amount;
    const json = JSON.stringify(value.slice(0, SHOWN_LENGTH));
    throw new RangeError(needsMark(value) ? `dec: ${whyMarkIsNeeded(json)}` : `dec: ${json} is no amount`);
  }
  const isNumeric = typeof value === "number" || typeof value === "bigint";
  const amount = isNumeric ? decimalOfNumber(value) : undefined;
  if (amount !== undefined) return amount;
  throw new TypeError(
    `dec: ${typeof value === "object" ? "an object or array" : String(value)} is no amount`,
  );
}

/** Warns, once, if "1.200" or "$1,200" is read by the decimal point where something speaks for the comma. */
function watchAssumedPoint(
  warn: Warn,
  hint: CommaHint | undefined,
  onNews?: () => void,
): (text: string, mark?: DecimalMark) => void {
  let assumed: string | undefined;
  let doubt: string | undefined;
  let hasShownPoint = false;
  const findings = (): number =>
    Number(assumed !== undefined) + Number(doubt !== undefined) + Number(hasShownPoint);
  return (text, mark) => {
    if (assumed !== undefined && doubt !== undefined) return;
    if (mark === undefined && (text === "" || hasShownPoint && endsInPointAndCents(text))) return;
    const findingsBefore = findings();
    if (mark === ",") doubt ??= `"${text}" was given the decimal comma`;
    if (mark === undefined) {
      const shown = markShownBy(text);
      hasShownPoint ||= shown === ".";
      if (shown === ",") doubt ??= `"${text}" has a decimal comma`;
      if (shown === undefined && needsMark(text)) {
        assumed ??= text;
        doubt ??= hint?.(hasShownPoint);
      }
    }
    if (findings() > findingsBefore) onNews?.();
    if (assumed === undefined || doubt === undefined) return;
    warn(
      `read "${assumed}" as if the decimal mark were a point, though ${doubt}; ` +
        'state it with --decimal-mark, or as in dec(x, ",") or dec(x, ".")',
    );
  };
}

function endsInPointAndCents(text: string): boolean {
  return text.charCodeAt(text.length - 3) === DOT && isDigit(text.charCodeAt(text.length - 1));
}

/** Warns, once, of a second currency, which nothing after `dec` could notice. */
function watchCurrencies(warn: Warn, onNews?: () => void): (currency: string) => void {
  let seen: string | undefined;
  let hasWarned = false;
  return (currency) => {
    if (currency === seen || hasWarned) return;
    hasWarned = currenciesConflict(seen, currency);
    if (hasWarned) {
      warn(
        `read amounts in ${seen} and in ${currency}, and dec gives numbers without a currency; ` +
          "if they are added up or compared, part them with --filter or --key",
      );
    }
    if (narrowerCurrency(seen, currency) !== seen) onNews?.();
    seen = narrowerCurrency(seen, currency);
  };
}
