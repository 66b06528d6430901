// Socket to result: an order and its payment go to two listeners, and their pair is awaited on stdout.

import { WEIR } from "./machine.ts";

export const RECORDS_PER_SECOND = 10_000;
const PAIRS_PER_MS = RECORDS_PER_SECOND / 2 / 1000;

async function* linesOf(stream: ReadableStream<Uint8Array<ArrayBuffer>>): AsyncGenerator<string[]> {
  const decoder = new TextDecoder();
  let unfinished = "";
  for await (const chunk of stream) {
    const lines = (unfinished + decoder.decode(chunk, { stream: true })).split("\n");
    unfinished = lines.pop()!;
    yield lines;
  }
}

async function connectToListener(port: number): Promise<WritableStreamDefaultWriter<Uint8Array>> {
  for (let attempt = 0;; attempt++) {
    try {
      const connection = await Deno.connect({ hostname: "127.0.0.1", port });
      connection.setNoDelay(true);
      return connection.writable.getWriter();
    } catch (thrown) {
      if (attempt === 500) throw thrown;
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
  }
}

function twoFreePorts(): number[] {
  using first = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  using second = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return [first.addr.port, second.addr.port];
}

/** For each pair sent after `warmUp` ms, the ms from the sending of its records to the reading of its result. */
export async function latencies(warmUp: number, duration: number): Promise<number[]> {
  const ports = twoFreePorts();
  const [program, ...args] = [
    ...WEIR,
    ..."interval-join -k id --between 0..5s --order arrival".split(" "),
    ...ports.map((port) => `listen://127.0.0.1:${port}`),
  ];
  await using weir = new Deno.Command(program!, { args, stdin: "null", stdout: "piped" }).spawn();
  const sides = await Promise.all(ports.map(connectToListener));
  const pairs = (warmUp + duration) * PAIRS_PER_MS;
  const sentAt: number[] = [];
  const delays: number[] = [];

  async function send(): Promise<void> {
    const encoder = new TextEncoder();
    const started = performance.now();
    while (sentAt.length < pairs) {
      await new Promise((resolve) => setTimeout(resolve, 1));
      const now = performance.now();
      let text = "";
      while (sentAt.length < Math.min(pairs, (now - started) * PAIRS_PER_MS)) {
        text += `{"id":${sentAt.length},"ts":${Math.floor(performance.timeOrigin + now)},"note":"${
          "x".repeat(100)
        }"}\n`;
        sentAt.push(now);
      }
      await Promise.all(sides.map((side) => side.write(encoder.encode(text))));
    }
    await Promise.all(sides.map((side) => side.close()));
  }

  async function receive(): Promise<void> {
    for await (const lines of linesOf(weir.stdout)) {
      const now = performance.now();
      for (const line of lines) {
        const id: number = JSON.parse(line).key;
        if (id >= warmUp * PAIRS_PER_MS) delays.push(now - sentAt[id]!);
      }
    }
  }

  await Promise.all([send(), receive()]);
  const { code } = await weir.status;
  if (code !== 0 || delays.length !== duration * PAIRS_PER_MS) {
    throw new Error(`exit ${code}, with ${delays.length} of ${duration * PAIRS_PER_MS} results`);
  }
  return delays;
}
