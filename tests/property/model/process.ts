// connect --process: the tracing module, called by the plainest possible host.

import module from "../tracing_module.ts";
import { inTimeOrder, isBehind, onTime } from "./clock.ts";

export const TRACING_MODULE = `${import.meta.dirname}/../tracing_module.ts`;

/** `kind` is `keyed`, `unkeyed` or `broadcast`. */
export function processModule(_random, kind) {
  return {
    words: ["connect", `--process=${TRACING_MODULE}`, ...kind === "broadcast" ? ["--broadcast"] : []],
    keyed: kind !== "unkeyed",
    broadcast: kind === "broadcast",
    side: "trace",
    isLate: isBehind,
    results: (inputs) => callInOrder(inTimeOrder(onTime(inputs.flat()), kind === "broadcast"), kind),
  };
}

function callInOrder(records, kind) {
  const results = [];
  const broadcast = new Map();
  const slots = new Map();
  const timers = new Set();

  function call(handler, value, slot, rank) {
    const timerAt = (ts) => [...timers].find((timer) => timer.slot === slot && timer.ts === ts);
    const ctx = {
      ...{ key: slot.key, state: slot.state, ts: rank[0], broadcast },
      emit: (result) => results.push({ text: JSON.stringify(result), rank }),
      side() {},
      setTimer: (ts) => timers.add(timerAt(ts) ?? { slot, ts }),
      clearTimer: (ts) => timers.delete(timerAt(ts)),
    };
    handler(value, ctx);
    slot.state = ctx.state;
  }

  function fireBefore(limit) {
    for (let timer; (timer = [...timers].sort((a, b) => a.ts - b.ts)[0])?.ts < limit;) {
      timers.delete(timer);
      call(module.timer, timer.ts, timer.slot, [timer.ts, Infinity]);
    }
  }

  for (const [at, record] of records.entries()) {
    const key = kind === "broadcast" && record.input === 1 ? null : record.key;
    const owner = kind === "unkeyed" ? "all" : key ?? record;
    if (!slots.has(owner)) slots.set(owner, { key });
    fireBefore(record.ts);
    call(record.input === 0 ? module.left : module.right, record, slots.get(owner), [record.ts, at]);
  }
  fireBefore(Infinity);
  return results;
}
