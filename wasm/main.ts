// What the WebAssembly module exports. lib/record/scan/layout.ts and lib/record/packed/layout.ts type it.

export { add, firstOfKey, nextOfKey, remove } from "./buffer.ts";
export { copy } from "./copy.ts";
export { pack } from "./entry.ts";
export { collect, leastUncollected, sortList } from "./order.ts";
export { outline } from "./outline.ts";
export { scan, scanTimes } from "./scanner.ts";
export { splicePair } from "./splice.ts";
