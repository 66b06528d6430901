// The worker behind worker_gunzip.ts.

import { receiveChunks, sendChunks } from "./chunk_channel.ts";
import { gunzip } from "./gunzip.ts";

/** The main thread may go some 50 ms without answering, and the inflater should not wait meanwhile. */
const TEXT_AHEAD = 8 << 20;

const parent = self as unknown as Pick<Worker, "onmessage">;

parent.onmessage = ({ data: name, ports: [compressed, text] }: MessageEvent<string>) => {
  sendChunks(gunzip(receiveChunks(compressed!), name), text!, TEXT_AHEAD);
};
