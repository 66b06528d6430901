function active(_record, ctx) {
  if (ctx.state !== undefined) ctx.clearTimer(ctx.state);
  ctx.state = ctx.ts + 5000;
  ctx.setTimer(ctx.state);
}

export default {
  left: active,
  right: active,
  timer(ts, ctx) {
    ctx.emit({ ts, quiet: ctx.key });
    ctx.state = undefined;
  },
};
