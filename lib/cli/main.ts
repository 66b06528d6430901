// Does what a command line asks, and gives the exit code.

import type { Job } from "../job.ts";
import { startWorkersFor } from "../record/scan/workers.ts";
import type { Observer, Outcome } from "../runtime/report.ts";
import { parseCommandLine } from "./parse.ts";
import { print } from "./screen.ts";
import { reportFailure, supervise } from "./supervise.ts";

export async function main(words: string[]): Promise<number> {
  try {
    const request = await parseCommandLine(words, Deno.stdout.isTerminal());
    if (request.kind === "run") return await supervise(request.job, runAnywhere);
    if (request.kind === "completions") {
      print((await import("./completions.ts")).completionsFor(request.shell));
    } else if (request.kind === "version") {
      print(`weir ${(await import("./version.ts")).VERSION}\n`);
    } else {
      (await import("./help.ts")).showHelp(request.command);
    }
    return 0;
  } catch (error) {
    return reportFailure(error);
  }
}

async function runAnywhere(job: Job, observer: Observer, signal: AbortSignal): Promise<Outcome | number> {
  if (job.settings.flink) return (await import("../flink/run.ts")).runOnFlink(job, observer, signal);
  if (job.operation.kind === "inspect") {
    return (await import("./inspect.ts")).runInspect(job, observer, signal);
  }
  startWorkersFor(sizeOfFiles(job), job.settings.threads);
  if (job.settings.reportPaths === undefined) {
    return (await import("../runtime/run.ts")).runJob(job, observer, signal);
  }
  const { runWithReport } = await import("../report/run_with_report.ts");
  const { VERSION } = await import("./version.ts");
  const { warningsForReport } = await import("./messages.ts");
  const warningsAbout = (outcome: Outcome): string[] => warningsForReport(job, outcome);
  return runWithReport(job, observer, signal, { command: Deno.args, version: VERSION, warningsAbout });
}

function sizeOfFiles({ inputs }: Job): number {
  try {
    return inputs.reduce(
      (size, { source }) => size + (source.kind === "path" ? Deno.statSync(source.path).size : 0),
      0,
    );
  } catch {
    // It is reported, with its cause, when the file is opened.
    return 0;
  }
}
