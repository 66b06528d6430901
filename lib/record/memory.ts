// The memory that weir's threads share, and this thread's WebAssembly on it. An `Arena` hands it out.
//
// There is one for the whole process, so that its views are constants. V8 then reads a field of an entry in three
// instructions, and not in a dozen.

import { MEMORY_PAGES } from "./layout.ts";
import { instantiate, type Wasm, type WasmParts } from "./wasm.ts";
import { WASM_BASE64 } from "./wasm_binary.ts";

const memory = reserve();

export const parts: WasmParts = {
  memory,
  module: new WebAssembly.Module(Uint8Array.fromBase64(WASM_BASE64)),
};
export const wasm: Wasm = instantiate(parts);
export const bytes: Uint8Array = new Uint8Array(memory.buffer);
export const halves: Uint16Array = new Uint16Array(memory.buffer);
export const words: Int32Array = new Int32Array(memory.buffer);
export const view: DataView = new DataView(memory.buffer);
export const doubles: Float64Array = new Float64Array(memory.buffer);

/** This runs while modules load, where nothing could catch an error, so it ends the process itself. */
function reserve(): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: MEMORY_PAGES, maximum: MEMORY_PAGES, shared: true });
  } catch {
    console.error(
      "weir: cannot reserve 2 GB of address space, of which it uses only what --memory allows; " +
        "raise `ulimit -d` to 2800000 and `ulimit -v` to 35000000",
    );
    Deno.exit(1);
  }
}
