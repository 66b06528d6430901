// A process module that uses all of `ctx`, and shows in each result what it was called with.

function trace(call, ctx) {
  ctx.emit({ call, ts: ctx.ts, state: ctx.state ?? null, rule: ctx.broadcast.get("rule") ?? null });
  ctx.side("trace", { key: ctx.key, watermark: String(ctx.watermark) });
}

function left(record, ctx) {
  trace(record.id, ctx);
  const number = Number(record.id.slice(1));
  const state = ctx.state ??= { owner: record.id, calls: 0, due: ctx.ts };
  if (number % 3 === 0) ctx.clearTimer(state.due);
  state.calls++;
  state.due = ctx.ts + number % 7;
  ctx.setTimer(state.due);
}

export default {
  left,
  right(record, ctx) {
    ctx.broadcast.set("rule", record.id);
    if (ctx.key === null) trace(record.id, ctx);
    else left(record, ctx);
  },
  timer(ts, ctx) {
    if (ctx.state === undefined) return;
    trace("timer", ctx);
    if (++ctx.state.calls % 4 === 0) ctx.setTimer(ts + 5);
    else if (ts % 2 === 0) ctx.state = undefined;
  },
};
