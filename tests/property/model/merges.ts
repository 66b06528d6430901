// union and connect, which write every record once.

import { isBehind } from "./clock.ts";

function merge(words, inputCount, order, textOf) {
  const positionOf = ({ ts, watermark }) => Math.max(ts, watermark + 1);
  return {
    words: [...words, `--order=${order}`],
    inputCount,
    order,
    keyed: false,
    isLate: isBehind,
    results: (inputs) =>
      inputs.flat().map((record) => ({
        text: textOf(record),
        rank: [positionOf(record), record.input, record.line],
      })),
  };
}

export function union(random, order) {
  return merge(["union"], random.integer(1, 3), order, ({ text }) => text);
}

export function connect(_random, order) {
  return merge(["connect"], 2, order, ({ input, text }) => `{"${["left", "right"][input]}":${text}}`);
}
