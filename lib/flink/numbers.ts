// Exact decimals in SQL. They are respelt and scaled as text, because Flink's DECIMAL rounds without a word.

import { asText, captured, cases, matches, type Sql } from "./sql.ts";

/** Digits on either side of the point that sums and comparisons can hold. */
export const MAX_DIGITS = 18;
const DECIMAL = `DECIMAL(38, ${MAX_DIGITS})`;

/** Enough zeros to move the point by a two-digit exponent and a change of unit. */
const PADDING = 128;

export function isNumeric(text: Sql): Sql {
  return matches(text, String.raw`\A[+-]?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?\z`);
}

export const BLANK = String.raw`[\s\h\x{2028}\x{2029}\x{feff}]`;

/** Also what a local run takes for a number: with blanks around it, grouped digits or a decimal comma. */
export function isFormattedNumber(text: Sql): Sql {
  const separator = String.raw`[.,'\x{2019}\h]`;
  const grouped = String.raw`[1-9]\d{0,2}(?:${separator}\d{2,3}){0,32}${separator}\d{3}`;
  const digits = String.raw`(?=\.?\d)(?:\d*+|${grouped})(?:\.\d*|,\d+)?(?:[eE][+-]?\d+)?`;
  return matches(text, String.raw`\A${BLANK}*+[+-]?${digits}${BLANK}*+\z`);
}

/** Digits with a few other characters around them: all that can be an amount such as ($7.00), and more. */
export function mayBeAmount(text: Sql): Sql {
  return matches(text, String.raw`\A\D{0,24}\d[\d.,'\x{2019}\h]*+\D{0,24}\z`);
}

/** Whether it is written like 1.234, which is over a thousand where other values have a decimal comma. */
export function mayBeGrouped(text: Sql): Sql {
  return matches(text, String.raw`\A[+-]?[1-9]\d{0,2}\.\d{3}\z`);
}

/** Whether it is written like 3,50 or 1.234.567. */
export function showsDecimalComma(text: Sql): Sql {
  const comma = String.raw`\d[\d.'\x{2019}\h]*+,(?:\d{1,2}|\d{4,}|[-\x{2013}])|(?:0|\d{4,}|\d+\.\d{3}),\d{3}`;
  return matches(text, String.raw`\A\D{0,24}(?:${comma}|\d{1,3}(?:\.\d{3}){2,9})\D{0,24}\z`);
}

/**
 * The plain shortest spelling of numeric text, times ten to the power `shift`.
 * NULL if its exponent has more than two digits.
 */
export function plainSpelling(text: Sql, shift: Sql = "0"): Sql {
  const zeros = `REPEAT('0', ${PADDING})`;
  const whole = captured(text, String.raw`\A[+-]?(\d*)`);
  const fraction = captured(text, String.raw`\A[^.]*\.?(\d*)`);
  const exponent = `CAST(COALESCE(${captured(text, String.raw`[eE]\+?(-?\d+)`)}, '0') AS INT)`;
  const digits = `CONCAT(${zeros}, ${whole}, ${fraction}, ${zeros})`;
  const point = `${PADDING} + CHAR_LENGTH(${whole}) + ${exponent} + ${shift}`;
  const padded = `CONCAT(LEFT(${digits}, ${point}), '.', SUBSTRING(${digits}, ${point} + 1))`;
  const sign = cases([[matches(text, String.raw`\A-[0.]*[1-9]`), "'-'"]], "''");
  return cases([
    [`${shift} = 0 AND ${matches(text, String.raw`\A-?[1-9]\d*\z`)}`, text],
    [
      `NOT ${matches(text, String.raw`[eE][+-]?0*[1-9]\d\d`)}`,
      `CONCAT(${sign}, ${captured(padded, String.raw`\A0*(\d+(?:\.\d*[1-9])?)`)})`,
    ],
  ]);
}

/** NULL if the plain spelling has too many digits. */
export function toDecimal(plain: Sql): Sql {
  const fits = matches(plain, String.raw`\A-?\d{1,${MAX_DIGITS}}(?:\.\d{1,${MAX_DIGITS}})?\z`);
  return cases([[fits, `CAST(${plain} AS ${DECIMAL})`]]);
}

/** The plain shortest spelling of a `DECIMAL`. */
export function decimalText(value: Sql): Sql {
  return captured(asText(value), String.raw`\A(-?\d+(?:\.\d*[1-9])?)`);
}

/**
 * Steps that add the column `name`: `sum / count` rounded half to even at 20 places, as text.
 * Flink's own division keeps too few places, so this is long division in whole numbers.
 */
export function meanSteps(name: string, sum: Sql, count: Sql): Record<string, Sql>[] {
  const integer = (value: Sql) => `CAST(${value} AS DECIMAL(38, 0))`;
  const places = integer(`'1${"0".repeat(20)}'`);
  const whole = `CAST(${captured(asText(sum), String.raw`(\d+)\.`)} AS BIGINT)`;
  const fraction = integer(`CONCAT(${captured(asText(sum), String.raw`\.(\d+)`)}, '00')`);
  const divisor = `NULLIF(${count}, 0)`;
  const [units, rest, left, digits] = ["units", "rest", "left", "digits"].map((part) => `${name}_${part}`);
  const roundsUp = `2 * ${left} > ${count} OR (2 * ${left} = ${count} AND MOD(${digits}, 2) = 1)`;
  const scaled = asText(`${integer(units!)} * ${places} + ${digits} + ${cases([[roundsUp, "1"]], "0")}`);
  return [
    {
      [units!]: `${whole} / ${divisor}`,
      [rest!]: `${integer(`MOD(${whole}, ${divisor})`)} * ${places} + ${fraction}`,
    },
    {
      [left!]: `CAST(MOD(${rest}, ${integer(divisor)}) AS BIGINT)`,
      [digits!]: integer(`(${rest} - MOD(${rest}, ${integer(divisor)})) / ${integer(divisor)}`),
    },
    { [`${name}_scaled`]: `CONCAT(${cases([[`${sum} < 0`, "'-'"]], "''")}, ${scaled})` },
    { [name]: plainSpelling(`${name}_scaled`, "-20") },
  ];
}
