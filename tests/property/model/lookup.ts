// join --preload, as nested loops.

import { pairText } from "./joins.ts";

export function lookup(random) {
  const how = random.pick(["inner", "left", "left-only"]);
  function answers(left, rights) {
    const partners = rights.filter(({ key }) => key !== null && key === left.key);
    if (partners.length === 0) return how === "inner" ? [] : [undefined];
    return how === "left-only" ? [] : partners;
  }
  return {
    words: ["join", "--preload", `--how=${how}`],
    timed: false,
    results: ([lefts, rights]) =>
      lefts.flatMap((left) =>
        answers(left, rights).map((right) => ({
          text: pairText('"ts":null', { left, right }),
          rank: [NaN, left.line, right?.line],
        }))
      ),
  };
}
