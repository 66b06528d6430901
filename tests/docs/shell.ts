// A user's shell: bash in a scratch copy of examples/, with this checkout as `weir`.

import { cpSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./pages.ts";

export const OPTIONAL_PROGRAMS = /\b(?:jq|nc|gzip|mlr|npm)\b/g;
/** Marks the end of a command's output with its exit code, and leaves `$?` as it was. */
const MARK = `code_=$?; printf '\\0%s\\0' $code_; (exit $code_)\n`;

/** CI sets WEIR_SKIP_NOTHING, so that there a missing program fails the test that needs it. */
export function lacks(...programs: string[]): boolean {
  if (Deno.env.has("WEIR_SKIP_NOTHING")) return false;
  const folders = Deno.env.get("PATH").split(":");
  return !programs.every((program) => folders.some((folder) => exists(join(folder, program))));
}

export function exists(path: string): boolean {
  try {
    Deno.statSync(path);
    return true;
  } catch {
    return false;
  }
}

export class Shell {
  readonly home = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "weir-" }));
  /** First on the PATH. */
  readonly bin = join(this.home, "bin");
  readonly cwd = join(this.home, "examples");
  readonly env: Record<string, string> = { PATH: `${this.bin}:${Deno.env.get("PATH")}`, NO_COLOR: "1" };

  /** It has Deno, and no `weir` yet. */
  constructor() {
    cpSync(join(ROOT, "examples"), this.cwd, { recursive: true });
    Deno.mkdirSync(this.bin);
    Deno.symlinkSync(Deno.execPath(), join(this.bin, "deno"));
  }

  static withWeir(): Shell {
    const shell = new Shell();
    shell.env.WEIR_CLI = join(ROOT, "cli.ts");
    const launcher = '#!/bin/sh\nexec deno run -q --allow-read --allow-write --allow-net "$WEIR_CLI" "$@"\n';
    // Written by another process: a file that one of this one's threads has open for writing cannot be run.
    const args = ["-c", 'printf %s "$1" > weir && chmod +x weir', "sh", launcher];
    new Deno.Command("sh", { args, cwd: shell.bin }).outputSync();
    return shell;
  }

  /** Its standard input stays open. */
  start(script: string): Deno.ChildProcess {
    return this.command(script, this.cwd, "piped").spawn();
  }

  async run(script: string, cwd = this.cwd): Promise<{ code: number; stdout: string; stderr: string }> {
    const { code, stdout, stderr } = await this.command(script, cwd, "null").output();
    return { code, stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
  }

  /** Runs them in one shell, and gives the output and the exit code of each. */
  async runEach(
    commands: string[],
  ): Promise<{ results: { stdout: string; code: string }[]; stderr: string }> {
    const { stdout, stderr } = await this.run(commands.map((command) => command + MARK).join(""));
    const parts = stdout.split("\0");
    return { results: commands.map((_, at) => ({ stdout: parts[2 * at], code: parts[2 * at + 1] })), stderr };
  }

  private command(script: string, cwd: string, stdin: "piped" | "null"): Deno.Command {
    const args = ["--norc", "-c", script];
    return new Deno.Command("bash", { args, cwd, env: this.env, stdin, stdout: "piped", stderr: "piped" });
  }

  [Symbol.dispose](): void {
    Deno.removeSync(this.home, { recursive: true });
  }
}

export async function* linesOf(stream: ReadableStream<Uint8Array>): AsyncGenerator<string> {
  let rest = "";
  for await (const text of stream.pipeThrough(new TextDecoderStream())) {
    const lines = (rest + text).split("\n");
    rest = lines.pop();
    yield* lines;
  }
  if (rest !== "") yield rest;
}

export async function type(child: Deno.ChildProcess, text: string): Promise<void> {
  const writer = child.stdin.getWriter();
  await writer.write(new TextEncoder().encode(text));
  writer.releaseLock();
}
