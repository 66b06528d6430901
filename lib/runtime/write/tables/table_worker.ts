// The worker behind table_host.ts. It answers each request with one reply.

import { messageOf } from "../../../errors.ts";
import { type Reply, type Request, TableCalls } from "./table_host.ts";

const parent = self as unknown as Pick<Worker, "onmessage" | "postMessage">;
const calls = new TableCalls();
/** Bytes are answered in shared memory, as a new buffer for each answer would cost more than encoding it. */
let shared = new Uint8Array(new SharedArrayBuffer(0));
/** That of the answer before, which may still be being written. */
let earlier = shared;

function share(bytes: Uint8Array): Uint8Array {
  [shared, earlier] = [earlier, shared];
  if (shared.length < bytes.length) shared = new Uint8Array(new SharedArrayBuffer(2 * bytes.length));
  shared.set(bytes);
  return shared.subarray(0, bytes.length);
}

parent.onmessage = async ({ data: { name, args } }: MessageEvent<Request>) => {
  try {
    const value = await Reflect.apply(calls[name], calls, args);
    parent.postMessage({ value: value instanceof Uint8Array ? share(value) : value } satisfies Reply);
  } catch (thrown) {
    parent.postMessage({ failure: messageOf(thrown) } satisfies Reply);
  }
};
