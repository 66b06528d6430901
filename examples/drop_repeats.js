export default {
  record(record, ctx) {
    if (ctx.state) return;
    ctx.emit(record);
    ctx.state = true;
    ctx.setTimer(ctx.ts + 60_000);
  },
  timer(_ts, ctx) {
    ctx.state = undefined;
  },
};
