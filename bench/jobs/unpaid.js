// The classic bill check: the orders that have had no payment within seven seconds.

export default {
  left(order, ctx) {
    ctx.state = order;
    ctx.setTimer(ctx.ts + 7000);
  },
  right(_payment, ctx) {
    ctx.state = undefined;
  },
  timer(_ts, ctx) {
    if (ctx.state) ctx.emit(ctx.state);
    ctx.state = undefined;
  },
};
