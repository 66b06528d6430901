// Checks that each order is paid within 5 s, whichever of the two comes first. An order number is used once.

import type { ProcessContext, ProcessModule } from "../mod.ts";

type Order = { total: number };
type Payment = { paid: number };
type Waiting = { order?: Order; payment?: Payment; deadline: number };

const PATIENCE_MS = 5000;

function meet(half: Omit<Waiting, "deadline">, ctx: ProcessContext<Waiting>): void {
  if (ctx.state === undefined) {
    ctx.state = { ...half, deadline: ctx.ts + PATIENCE_MS };
    ctx.setTimer(ctx.state.deadline);
    return;
  }
  const { deadline, order, payment } = { ...ctx.state, ...half };
  ctx.emit({ ts: ctx.ts, order, payment });
  ctx.clearTimer(deadline);
  ctx.state = undefined;
}

export default {
  left: (order, ctx) => meet({ order }, ctx),
  right: (payment, ctx) => meet({ payment }, ctx),
  timer(ts, ctx) {
    ctx.side("alerts", { ts, order: ctx.key, missing: ctx.state?.order ? "payment" : "order" });
    ctx.state = undefined;
  },
} satisfies ProcessModule<Order, Payment, Waiting>;
