// Compiles wasm/ into lib/record/wasm_binary.ts. With --check, it only verifies that the two agree.

import asc from "npm:assemblyscript@0.28.20/asc";
import binaryen from "npm:assemblyscript@0.28.20/binaryen";
import { MEMORY_PAGES } from "../lib/record/layout.ts";

/** The scanners' loops keep their values in registers only if they are small, and their rare paths are calls. */
const NOT_INLINED = /@noinline\s*\*\/\s*(?:export )?function (\w+)/g;
/** In Binaryen's units. */
const LARGEST_INLINED = 400;

const root = new URL("../", import.meta.url);
const target = new URL("lib/record/wasm_binary.ts", root);

let binary: Uint8Array | undefined;
const notInlined: string[] = [];
const options =
  "-O0 --debug --runtime stub --noAssert --enable simd,threads --importMemory --noExportMemory " +
  `--sharedMemory --initialMemory ${MEMORY_PAGES} --maximumMemory ${MEMORY_PAGES} --outFile scanner.wasm`;
const { error, stderr } = await asc.main(["wasm/main.ts", ...options.split(" ")], {
  async readFile(name: string) {
    const source = await Deno.readTextFile(new URL(name.replace(/\.ts\.ts$/, ".ts"), root)).catch(() => null);
    for (const [, found] of source?.matchAll(NOT_INLINED) ?? []) notInlined.push(found!);
    return source;
  },
  writeFile: (_name: string, contents: Uint8Array | string) => void (binary = contents as Uint8Array),
});
if (error || binary === undefined) {
  console.error(stderr.toString());
  Deno.exit(1);
}

// Optimised here, because the compiler's own settings leave most of the scanner's small functions as calls.
const module = binaryen.readBinary(binary);
const { SIMD128, Atomics, MutableGlobals, SignExt, NontrappingFPToInt } = binaryen.Features;
module.setFeatures(SIMD128 | Atomics | MutableGlobals | SignExt | NontrappingFPToInt);
// The names of the functions stay, for profilers.
binaryen.setDebugInfo(true);
binaryen.setOptimizeLevel(3);
binaryen.setShrinkLevel(0);
binaryen.setAllowInliningFunctionsWithLoops(true);
binaryen.setAlwaysInlineMaxSize(LARGEST_INLINED);
binaryen.setOneCallerInlineMaxSize(LARGEST_INLINED);
for (const name of notInlined) {
  binaryen.setPassArgument("no-inline", `wasm/*/${name}`);
  module.runPasses(["no-inline"]);
}
// It would turn `&&` into arithmetic, of which V8 makes several instructions where a branch is one.
binaryen.addPassToSkip("remove-unused-brs");
module.optimize();
binary = module.emitBinary() as Uint8Array;

const source = `// Built from wasm/ by \`deno task wasm\`. It is text so that it loads wherever a module does.

export const WASM_BASE64: string =
  "${binary.toBase64()}";
`;
if (!Deno.args.includes("--check")) {
  await Deno.writeTextFile(target, source);
} else if (source !== await Deno.readTextFile(target)) {
  console.error("lib/record/wasm_binary.ts is not what wasm/ builds; run `deno task wasm`");
  Deno.exit(1);
}
