// Amounts are written in every dress, and must be read as what they were made from.

import { deepStrictEqual as same, ok } from "node:assert/strict";
import { markShownBy, needsMark, parseAmount } from "../../lib/record/amounts.ts";
import type { Target } from "./random.ts";

export const amounts: Target = {
  name: "amounts",
  run(random, note) {
    const mark = random.pick([".", ","] as const);
    const whole = String(random.integer(0, 10 ** random.integer(1, 12)));
    const fraction = random.list(0, 4, () => random.integer(0, 9)).join("");
    const gap = random.pick(["", " ", "'", "\u202f", mark === "." ? "," : "."]);
    const digits = whole.replace(/\B(?=(\d{3})+$)/g, gap) + (fraction && mark + fraction);
    const currency = random.pick([undefined, "$", "€", "CHF", "zł", "R$"]);
    const [isNegative, sign] = random.pick([
      ...["#", "+#", "+ #", "# CR"].map((it) => [false, it] as const),
      ...["-#", "− #", "#-", "(#)", "#DR"].map((it) => [true, it] as const),
    ]);
    const dress = (form: string, text: string) => form.split("#").join(text);
    const place = currency === undefined
      ? "#"
      : random.pick([`${currency}#`, `${currency} #`, `# ${currency} `]);
    const valid = random.chance(0.5) ? dress(sign, dress(place, digits)) : dress(place, dress(sign, digits));
    const text = random.chance(0.6)
      ? valid
      : new TextDecoder().decode(random.damage(valid, "0123456789-+(), .$e"));
    note({ text, mark });

    const amount = parseAmount(text, mark);
    if (!needsMark(text)) same(parseAmount(text), amount);
    if (text !== valid) return;
    const units = BigInt(whole + fraction) * (isNegative ? -1n : 1n);
    same({ currency: undefined, ...amount }, { currency, units, scale: fraction.length });
    ok([undefined, mark].includes(markShownBy(text)));
  },
};
