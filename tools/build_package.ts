// Builds dist/, which npm packs: the command and the library as JavaScript, and the library's types. Node and Deno
// both refuse TypeScript below node_modules, and a few files load much sooner than two hundred.

import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import * as esbuild from "npm:esbuild@0.28.2";

const ROOT = fileURLToPath(new URL("../", import.meta.url));
const DIST = `${ROOT}dist`;
/** What nearly every command line loads. */
const START = ["lib/cli/main.ts", "lib/runtime/run.ts"].map((path) =>
  `import ${JSON.stringify(ROOT + path)};`
).join("");

/** A source names a worker, or a module that it loads by `require`, with such a string. Each gets a bundle. */
const NAMED_MODULE = /(?<=(?:new Worker\(new URL|\brequire)\(")\.\/(\w+)\.ts(?=")/g;
const NPM_SPECIFIER = /^npm:((?:@[^/]+\/)?[^@]+)@[^/]+(.*)$/;
/** An ES module with many dependencies, which `require` cannot load under the command's settings. */
const KAFKA_CLIENT = "npm:@platformatic/kafka@2.15.0";
/** Part of the command: to get `require` ready takes half as long as a small job, and any expression needs this. */
const PARSER = /^npm:acorn@/;
const PRELUDE =
  'const requirePackage = (name) => globalThis.process.getBuiltinModule("node:module").createRequire(import.meta.url)(name);';

/** Takes `node:` and `npm:` modules by `require`, as the bundle would otherwise import them all at its start. */
const lazyDependencies: esbuild.Plugin = {
  name: "lazy dependencies",
  setup(build) {
    build.onResolve(
      { filter: /^(node|npm):/ },
      ({ path, kind }) =>
        kind === "dynamic-import"
          ? { path: path === KAFKA_CLIENT ? "./kafka_client.js" : path, external: true }
          : { path, namespace: "dependency" },
    );
    build.onLoad({ filter: /./, namespace: "dependency" }, ({ path }) => ({
      contents: path.startsWith("node:")
        ? `module.exports = globalThis.process.getBuiltinModule("${path}");`
        : `module.exports = requirePackage("${path.replace(NPM_SPECIFIER, "$1$2")}");`,
    }));
  },
};

/** Adds the modules that sources name to `entries`, and points the names at their bundles. */
function sources(entries: Map<string, string>): esbuild.Plugin {
  function withBundleNames(path: string, text: string): string {
    return text.replace(NAMED_MODULE, (specifier, name) => {
      const source = resolve(path, "..", specifier);
      if ((entries.get(name) ?? source) !== source) throw new Error(`two bundles would be called ${name}`);
      entries.set(name, source);
      return `./${name}.js`;
    });
  }
  return {
    name: "sources",
    setup(build) {
      build.onLoad({ filter: /\.ts$/, namespace: "file" }, async ({ path }) => ({
        contents: withBundleNames(path, await Deno.readTextFile(path)),
        loader: "ts",
      }));
    },
  };
}

/**
 * The command is split where it uses `import()`, so that a run reads only what it needs. Its entry and each part are
 * made to import all that the start does, or else that would be cut into dozens of files, by which parts use it.
 */
const wholeStart: esbuild.Plugin = {
  name: "whole start",
  setup(build) {
    build.onResolve(
      { filter: /^[./]/ },
      ({ path, kind, resolveDir }) =>
        kind === "dynamic-import" || kind === "entry-point"
          ? { path: resolve(resolveDir, path), namespace: "part" }
          : undefined,
    );
    build.onLoad({ filter: /./, namespace: "part" }, ({ path }) => ({
      contents: `${START} export * from ${JSON.stringify(path)};`,
      resolveDir: ROOT,
    }));
  },
};

const ownParser: esbuild.Plugin = {
  name: "own parser",
  setup(build) {
    build.onResolve(
      { filter: PARSER },
      async ({ path }) => ({ path: `${await folderOf("acorn", path)}/dist/acorn.mjs` }),
    );
  },
};

async function bundle(): Promise<void> {
  const entries = new Map([["cli", `${ROOT}cli.ts`], ["mod", `${ROOT}mod.ts`]]);
  for (const [name, source] of entries) {
    const isCommand = name === "cli";
    await esbuild.build({
      entryPoints: { [name]: source },
      outdir: DIST,
      bundle: true,
      splitting: isCommand,
      // Names are kept, for the stack trace in a bug report.
      minifyWhitespace: isCommand,
      minifySyntax: isCommand,
      format: "esm",
      banner: { js: PRELUDE },
      logLevel: "warning",
      plugins: [...isCommand ? [ownParser, wholeStart] : [], lazyDependencies, sources(entries)],
    });
  }
}

async function declareTypes(): Promise<void> {
  await deno("transpile", "--quiet", "--declaration", "--outdir", `${DIST}/types`, "mod.ts");
  await Deno.remove(`${DIST}/types/mod.js`);
}

async function bundleKafkaClient(): Promise<void> {
  await deno("bundle", "--quiet", "--lock=deno.lock", "--output", `${DIST}/kafka_client.js`, KAFKA_CLIENT);
  // The client reads its checksums and compressions from `../dist/native.wasm`, which in the bundle is this file.
  const folder = await folderOf("@platformatic/wasm-utils", KAFKA_CLIENT);
  await Deno.copyFile(`${folder}/dist/native.wasm`, `${DIST}/native.wasm`);
}

/** Where Deno keeps a package that `specifier` is or needs. */
async function folderOf(wanted: string, specifier: string): Promise<string> {
  const { npmPackages } = JSON.parse(await deno("info", "--json", "--lock=deno.lock", specifier));
  return Object.values<{ name: string; localPath: string }>(npmPackages)
    .find(({ name }) => name === wanted)!.localPath;
}

async function deno(...args: string[]): Promise<string> {
  const { success, stdout } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT, stderr: "inherit" })
    .output();
  if (!success) throw new Error(`deno ${args[0]} failed`);
  return new TextDecoder().decode(stdout);
}

await Deno.remove(DIST, { recursive: true }).catch(() => {});
await Promise.all([bundle().finally(esbuild.stop), declareTypes(), bundleKafkaClient()]);
