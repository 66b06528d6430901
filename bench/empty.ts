// A yardstick: what Deno takes to start and stop.
