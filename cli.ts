#!/usr/bin/env -S deno run -q --allow-read --allow-write --allow-net
// The weir command: arguments in, exit code out.

import "./lib/deno_version.ts";
import { main } from "./lib/cli/main.ts";

// A read that is still pending on stdin or a FIFO would keep the process alive.
Deno.exit(await main(Deno.args));
