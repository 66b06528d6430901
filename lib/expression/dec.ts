// `dec(x)` in expressions: an amount as an exact decimal.

import {
  type Amount,
  type DecimalMark,
  markShownBy,
  needsMark,
  parseAmount,
  suggestsDecimalComma,
  whyMarkIsNeeded,
} from "../record/amounts.ts";
import { currenciesConflict, narrowerCurrency } from "../money/currency.ts";
import { add, formatDecimal, isLess, multiply, negate, parseDecimal } from "../record/decimal.ts";

type Warn = (message: string) => void;
type Delimiter = () => string | undefined;
/** @internal */
export type DecFunction = (value: unknown, mark?: unknown) => Dec;

const ZERO: Amount = { units: 0n, scale: 0 };
const SHOWN_LENGTH = 40;

/** Its methods take whatever `dec` does. */
class Dec {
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
    return this.plus(this.#dec(other).neg());
  }

  /** The other may be a rate of exchange, so the product has no currency. */
  times(other: unknown): Dec {
    return this.#with(multiply(this.#amount, this.#dec(other).#amount), undefined);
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

/** Makes the `dec` of one expression. What it gives never depends on the values that it was given before. */
export function decFunction(stated: DecimalMark | undefined, warn: Warn, delimiter?: Delimiter): DecFunction {
  const noteUnmarked = watchAssumedPoint(warn, delimiter);
  return function dec(value, mark = stated): Dec {
    if (value instanceof Dec) return value;
    // `map(dec)` passes an index.
    if (typeof mark === "number") mark = stated;
    if (mark !== undefined && mark !== "." && mark !== ",") {
      throw new RangeError('the second argument of dec is the decimal mark, "," or "."');
    }
    if (mark === undefined && typeof value === "string") noteUnmarked(value);
    return new Dec(amountOf(value, mark), dec);
  };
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
  const amount = isNumeric ? parseDecimal(String(value)) : undefined;
  if (amount !== undefined) return amount;
  throw new TypeError(
    `dec: ${typeof value === "object" ? "an object or array" : String(value)} is no amount`,
  );
}

/** Warns, once, if "1.200" is read with a decimal point where the input suggests a decimal comma. */
function watchAssumedPoint(warn: Warn, delimiter: Delimiter | undefined): (text: string) => void {
  let assumed: string | undefined;
  let doubt: string | undefined;
  let hasShownPoint = false;
  return (text) => {
    if (assumed !== undefined && doubt !== undefined) return;
    const shown = markShownBy(text);
    hasShownPoint ||= shown === ".";
    if (shown === ",") doubt ??= `"${text}" has a decimal comma`;
    if (assumed === undefined && text.includes(".") && needsMark(text)) {
      assumed = text;
      if (!hasShownPoint && suggestsDecimalComma(delimiter?.())) doubt ??= "its table has ; between cells";
    }
    if (assumed === undefined || doubt === undefined) return;
    warn(
      `read "${assumed}" with a decimal point, though ${doubt}; give --decimal-mark , or --decimal-mark .`,
    );
  };
}
