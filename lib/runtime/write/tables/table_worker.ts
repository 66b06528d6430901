// The worker behind table_host.ts. It answers each request with one reply.

import { messageOf } from "../../../errors.ts";
import { buffersOf, type Reply, type Request, TableCalls } from "./table_host.ts";

const parent = self as unknown as Pick<Worker, "onmessage" | "postMessage">;
const calls = new TableCalls();

parent.onmessage = async ({ data: { name, args } }: MessageEvent<Request>) => {
  try {
    const value = await Reflect.apply(calls[name], calls, args);
    parent.postMessage({ value } satisfies Reply, buffersOf([value]));
  } catch (thrown) {
    parent.postMessage({ failure: messageOf(thrown) } satisfies Reply);
  }
};
