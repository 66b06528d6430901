// Asks for the decimal mark of a field, once one of its values can be read with either.

import type { Question } from "../unsettled.ts";
import { type DecimalMark, markShownBy, parseAmount, suggestsDecimalComma } from "./amounts.ts";
import { unquote } from "./members.ts";

/** A quick test of any JSON text, which is true of all that hold a value such as "1,234". */
export function mayNeedMark(json: string): boolean {
  return /(?<![\d:])\d{1,3}[.,]\d{3}(?![.,]?\d)|\\u/.test(json);
}

/** `json` is that value. `settle` is given each mark that another value shows, and says whether it is taken. */
export function markQuestion(field: string, json: string, settle: (mark: DecimalMark) => boolean): Question {
  return {
    field,
    consider(text) {
      const mark = markShownBy(text);
      return mark !== undefined && settle(mark);
    },
    leaveOpen({ delimiter }) {
      if (!suggestsDecimalComma(delimiter) || parseAmount(unquote(json)) === undefined) return undefined;
      return `${json} in ${JSON.stringify(field)} is read with a decimal point, but files with ; between ` +
        "cells often have a decimal comma; give --decimal-mark , or confirm with --decimal-mark .";
    },
  };
}
