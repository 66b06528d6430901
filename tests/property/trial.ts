// One way of running a scenario: which inputs are live, how their bytes arrive, and with which settings.

import { gzipSync } from "node:zlib";
import { bytes } from "../io/support.ts";
import { Pipe, runInProcess } from "../support/in_process.ts";

const NEWLINE = 10;
const turnOfEventLoop = () => new Promise((resolve) => setImmediate(resolve));

export class Trial {
  /** The chunks of the live inputs that are still to be written, in the order of their arrival. */
  arrivals;
  pipes = {};
  /** For each live input, how many whole lines it has been given. */
  linesWritten = {};
  #paths = {};
  /** The whole command line. */
  words;

  /** `live` is the chance that an input is, and `chunk` the most bytes that then come at once. */
  constructor(scenario, random, parent, { live = 0, gzip = 0, chunk = 200 } = {}) {
    const { streams, model, words } = scenario;
    this.folder = Deno.makeTempDirSync({ dir: parent });
    const queues = [];
    for (const [input, { name, text }] of streams.entries()) {
      if (scenario.canBeLive(input) && random.chance(live)) {
        queues.push(chunksOf(random, bytes(text), chunk).map((chunk) => ({ name, chunk })));
        this.pipes[name] = new Pipe();
        this.linesWritten[name] = 0;
      } else {
        Deno.writeFileSync(`${this.folder}/${name}`, random.chance(gzip) ? gzipSync(text) : bytes(text));
      }
    }
    this.arrivals = interleave(random, queues);
    const flags = { out: "--output=", bad: "--bad=" };
    if (model.timed) flags.late = "--late=";
    if (model.side) flags.side = `--side=${model.side}=`;
    for (const sink in flags) this.#paths[sink] = `${this.folder}/${sink}`;
    this.words = [
      ...words,
      ...streams.map(({ name }) => `${this.folder}/${name}`),
      ...Object.entries(flags).map(([sink, flag]) => flag + this.#paths[sink]),
    ];
  }

  /** Writes `arrivals` chunks, and then calls `interrupt` if that was not all. The rest are for `runInProcess`. */
  async run({ words = [], arrivals = Infinity, interrupt, ...options } = {}) {
    const { promise: hasStarted, resolve: started } = Promise.withResolvers();
    const running = runInProcess([...this.words, ...words], { pipes: this.pipes, started, ...options });
    await Promise.race([hasStarted, running]);
    const [outcome] = await Promise.all([running, this.#deliver(arrivals, interrupt)]);
    return { outcome, sinks: this.sinks() };
  }

  sinks() {
    return Object.fromEntries(
      Object.entries(this.#paths).map(([sink, path]) => [sink, Deno.readTextFileSync(path)]),
    );
  }

  async #deliver(count, interrupt) {
    for (const { name, chunk } of this.arrivals.splice(0, count)) {
      this.pipes[name].write(chunk);
      if (chunk instanceof Uint8Array) {
        this.linesWritten[name] += chunk.filter((byte) => byte === NEWLINE).length;
      }
      await turnOfEventLoop();
    }
    if (this.arrivals.length === 0) return;
    await Promise.all(Object.values(this.pipes).map((pipe) => pipe.allRead()));
    await turnOfEventLoop();
    interrupt();
  }
}

function chunksOf(random, data, most) {
  const chunks = [];
  for (let at = 0; at < data.length;) chunks.push(data.slice(at, at += random.integer(1, most)));
  return [...chunks, null];
}

/** In bursts, which may be so long that one input ends before another starts. */
function interleave(random, queues) {
  const longestBurst = random.pick([1, 5, 1000]);
  const arrivals = [];
  while (queues.some((queue) => queue.length > 0)) {
    arrivals.push(...random.pick(queues).splice(0, random.integer(1, longestBurst)));
  }
  return arrivals;
}
