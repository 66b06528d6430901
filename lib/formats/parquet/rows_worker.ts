// The thread that makes the rows of a large Parquet file.

import { serveChunks } from "../../io/compression/chunk_channel.ts";
import { rowsOf } from "./rows.ts";

serveChunks(rowsOf);
