// The worker behind worker_gunzip.ts.

import { serveChunks } from "./chunk_channel.ts";
import { gunzip } from "./gunzip.ts";

serveChunks(gunzip);
