// Flags the sales that break a rule. Rules come on the right, and a later one of the same name replaces it.

export default {
  right({ rule, above }, ctx) {
    ctx.broadcast.set(rule, above);
  },
  left({ amount }, ctx) {
    for (const [rule, above] of ctx.broadcast) {
      if (amount > above) ctx.emit({ ts: ctx.ts, shop: ctx.key, amount, rule, above });
    }
  },
};
