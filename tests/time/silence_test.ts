import assert from "node:assert/strict";
import { Silence } from "../../lib/runtime/read/silence.ts";
import { operatorWatermark, WatermarkTracker } from "../../lib/time/watermark_tracker.ts";

/** Two inputs whose watermarks are 1000 and 5000, on a clock that `pass` moves in waits of `step` ms. */
function silentInputs() {
  const inputs = [1000, 5000].map((watermark) => ({
    tracker: Object.assign(new WatermarkTracker(0), { watermark }),
    starved: true,
    bytesRead: 0,
  }));
  let now = 0;
  const silence = new Silence(inputs, inputs, { idle: 100, advance: true, now: () => now });
  function pass(duration, { step = 50, each = () => {} } = {}) {
    for (const end = now + duration; now < end;) {
      silence.beginWait();
      now += step;
      each();
      silence.check();
    }
    return operatorWatermark(inputs.map(({ tracker }) => tracker));
  }
  return { inputs, silence, pass };
}

Deno.test("the watermark moves at the clock's pace from when the last input became idle", () => {
  const { pass } = silentInputs();
  assert.deepEqual([pass(150), pass(50), pass(1000), pass(10, { step: 0.25 })], [1000, 5000, 6000, 6010]);
});

Deno.test("it stands still while any input speaks", () => {
  const { inputs, silence, pass } = silentInputs();
  assert.equal(pass(2000, { each: () => silence.heard(inputs[0]) }), 1000);
});

Deno.test("a backlog that is all filtered out is no silence", () => {
  const { inputs, pass } = silentInputs();
  assert.equal(pass(2000, { each: () => inputs[0].bytesRead += 1 << 20 }), 1000);
});

Deno.test("time in which the process was suspended does not count, and all inputs are waited for again", () => {
  const { inputs, pass } = silentInputs();
  pass(1200);
  assert.equal(pass(60_000, { step: 60_000 }), 6000);
  assert.deepEqual(inputs.map(({ tracker }) => tracker.state), ["active", "active"]);
});
