// Runs a job on a Flink cluster: check the folders, survey the inputs, write the results, count them.

import type { Comparison } from "../../ops/reconcile.ts";
import { byStatus } from "../../ops/reconcile/tally.ts";
import { RunError } from "../errors.ts";
import type { Job } from "../job.ts";
import { isAmount } from "../record/amounts.ts";
import type { InputReport, Observer, Outcome } from "../runtime/report.ts";
import { FlinkFailure, type Row, Session, type Timing } from "./gateway.ts";
import { type JobOptions, runJob } from "./jobs.ts";
import { doubtfulPairs } from "./joins.ts";
import { badRecords, type FileReading, type Reading } from "./records.ts";
import { RUN_LOCALLY } from "./refusals.ts";
import { captured, type Sql } from "./sql.ts";
import { idleOf } from "./streaming/arrivals.ts";
import { translateStream } from "./streaming/translate.ts";
import { type Findings, inputReport, refuseUnfit } from "./survey.ts";
import { type Plan, RESULTS, script, translate } from "./translate.ts";

const BAD_RECORDS_SHOWN = 5;
const RECORDS_SAMPLED = 100;
/** For jobs that are meant to fail on a missing path, where trying again would only delay the answer. */
const NO_RESTARTS = { "restart-strategy.type": "none" };
const IDLE_UNUSED = "--idle has no effect on interval-join on Flink, which would miss pairs with it; " +
  "pairs come at once, but a record without a partner waits for every partition";

/**
 * With `--explain` it prints the SQL, runs nothing and gives the exit code.
 * After a signal it rejects with the signal's reason, once no job is left running.
 */
export async function runOnFlink(
  job: Job,
  observer: Observer,
  signal: AbortSignal,
  timing?: Timing,
): Promise<Outcome | number> {
  const { url, explain } = job.settings.flink!;
  const isStream = job.inputs.some(({ source }) => source.kind === "kafka");
  const batch = isStream ? undefined : translate(explain ? withSomeOutput(job) : job);
  const plan = batch ?? translateStream(job);
  if (explain) {
    console.log(script(plan).trimEnd());
    return 0;
  }
  await using main = await Session.open(url!, plan.settings, signal, timing);
  await using watcher = await Session.open(url!, {}, signal, timing);
  for (const definition of plan.definitions) await main.execute(definition, signal);
  const submit: Submit = (purpose, statement, options) =>
    runJob({ main, watcher }, purpose, statement, signal, options);
  if (batch) return await new FlinkRun(job, batch, submit, observer).run();
  if (job.idle !== idleOf(job)) observer.warn(IDLE_UNUSED);
  await submit(job.operation.kind, plan.insert, { started: (id) => observer.warn(streamNotice(job, id)) });
  throw new RunError("the Flink job was stopped on the cluster; run the command again to start another");
}

function streamNotice(job: Job, id: string): string {
  const lacking = (["late", "bad"] as const).filter((kind) => job[kind] === undefined);
  const flags = lacking.map((kind) => `--${kind}`).join(" and ");
  const loss = `; without ${flags}, such records go to the TaskManagers' standard output`;
  return `Flink job ${id} runs until a signal cancels it${lacking.length > 0 ? loss : ""}`;
}

/** Only a job that runs must be told where its results go. */
function withSomeOutput(job: Job): Job {
  const lacksOutput = job.output.kind === "stdout" && job.operation.kind !== "split-by";
  return lacksOutput ? { ...job, output: { kind: "path", path: "weir-results" } } : job;
}

type Submit = (purpose: string, statement: Sql, options?: JobOptions) => Promise<Row[]>;

class FlinkRun {
  constructor(
    private readonly job: Job,
    private readonly plan: Plan,
    private readonly submit: Submit,
    private readonly observer: Observer,
  ) {}

  /** The gateway gives no counts while a job runs, so the observer gets the job's state in their place. */
  async run(): Promise<Outcome> {
    const { job: { operation }, plan: { readings, survey, insert } } = this;
    const inform = (message: string) => this.observer.inform(message);
    await this.refuseFilledFolders();
    const findings = await this.submit("survey", survey, { inform }) as Findings[];
    findings.sort((a, b) => a.input_index - b.input_index);
    for (const [index, reading] of readings.entries()) await this.judge(reading, findings[index]!);
    this.reportUnseenFields(findings);
    if (operation.kind === "reconcile") await this.judgeCompared(operation.compare, findings);
    await this.submit(operation.kind, insert, { inform });
    const inputs = readings.map((reading, index) => inputReport(reading, findings[index]!));
    return { ending: "finished", phase: "running", inputs, held: 0, ...await this.countResults(inputs) };
  }

  /** Flink either adds to a folder, mixing two runs, or deletes all that it holds. Neither is safe. */
  private async refuseFilledFolders(): Promise<void> {
    for (const { table, uri } of this.plan.destinations) {
      const lines = await this.readFolder("check", `SELECT 1 AS found FROM ${table}_written LIMIT 1`);
      if (lines.length > 0) {
        throw new RunError(`${uri}: it already holds data; remove it, or name a new folder`);
      }
    }
  }

  private async judge(reading: FileReading, findings: Findings): Promise<void> {
    const { job, observer } = this;
    const { input } = reading;
    if (findings.bad > 0) await this.reportBad(reading, findings);
    if (findings.absent_key !== null) {
      throw new RunError(
        `${input.name}: no record has the field ${JSON.stringify(input.key![findings.absent_key])}; ` +
          `choose one of the fields seen: ${await this.fieldsSeen(reading)}`,
      );
    }
    refuseUnfit(reading, findings);
    if (job.operation.kind === "split-by" && job.output.kind === "stdout" && findings.keyless > 0) {
      throw new RunError(
        `${input.name}: ${findings.keyless} of its records have no value to split by; add -o DIR to take them`,
      );
    }
    if (findings.watermark_lines > 0 || Number.isFinite(input.outOfOrderness)) {
      const what = findings.watermark_lines > 0 ? "watermark lines have" : "--out-of-orderness has";
      observer.warn(`${input.name}: ${what} no effect on Flink, where no record is late and all take part`);
    }
  }

  /** As in a local run, a misspelt `--compare` or `--sum` field must not pass for a good result. */
  private reportUnseenFields(findings: Findings[]): void {
    const { job: { operation }, plan: { readings } } = this;
    for (const [index, { input, values }] of readings.entries()) {
      for (const [at, { field }] of values.entries()) {
        const unseen = findings.map((found) => found.records > 0 && found[`with_value_${at}`] === 0);
        if (!unseen[index]) continue;
        const message = `${input.name}: no record has the field ${JSON.stringify(field)}; check its name`;
        // If both sides lack it, everything would match without being compared.
        if ("check" in operation && operation.check && unseen.every(Boolean)) throw new RunError(message);
        this.observer.warn(message);
      }
    }
  }

  /** SQL compares "$7.00" as text. That is right for equal texts, and for no others that are amounts. */
  private async judgeCompared(compare: Comparison[], findings: Findings[]): Promise<void> {
    if (compare.length > 0 && this.job.settings.statsPath !== undefined) {
      this.observer.warn("--stats has no totals on Flink; sum the results with weir aggregate");
    }
    const first = Math.min(...findings.map(({ may_be_amount }) => may_be_amount ?? Infinity));
    for (let index = first; index < compare.length; index++) {
      const samples = (await this.submit("amounts", doubtfulPairs(index)))
        .map(({ left_sample, right_sample }) => [String(left_sample), String(right_sample)])
        .find((pair) => pair.every(isAmount));
      if (samples === undefined) continue;
      throw new RunError(
        `--compare ${compare[index]!.left}: Flink cannot compare amounts that are written like ` +
          `${samples.map((text) => JSON.stringify(text)).join(" and ")}; ${RUN_LOCALLY}, ` +
          "or make them numbers first, with weir union --set and dec()",
      );
    }
  }

  private async reportBad(reading: FileReading, findings: Findings): Promise<void> {
    const query = `SELECT source, line, error FROM (${badRecords(reading)})
ORDER BY source, line LIMIT ${BAD_RECORDS_SHOWN}`;
    const shown = (await this.submit("bad records", query)).map(({ source, line, error }) => ({
      input: String(source),
      line: Number(line),
      cause: String(error),
    }));
    const first = shown.map(({ input, line, cause }) => `${input}:${line}: ${cause}`)[0];
    if (this.job.strict) throw new RunError(`${first}; mend the record, or drop --strict`);
    if (findings.records === 0) {
      const fields = await this.fieldsSeen(reading);
      throw new RunError(
        `${first}; every record is bad, so check the flags against the fields seen: ${fields}`,
      );
    }
    for (const record of shown) this.observer.setAside({ kind: "bad", ...record });
  }

  private async fieldsSeen({ name }: Reading): Promise<string> {
    const query = `SELECT record FROM ${name}_lines
WHERE kind = 'record' AND record IS JSON OBJECT LIMIT ${RECORDS_SAMPLED}`;
    const fields = (await this.submit("sample", query)).flatMap(({ record }) => {
      try {
        return Object.keys(JSON.parse(String(record)));
      } catch {
        return [];
      }
    });
    return [...new Set(fields)].join(", ") || "none";
  }

  private async countResults(inputs: InputReport[]): Promise<Pick<Outcome, "results" | "tally">> {
    const { kind } = this.job.operation;
    if (kind === "union" || kind === "split-by") {
      return { results: inputs.reduce((sum, input) => sum + input.records, 0) };
    }
    if (kind !== "reconcile") {
      const [count] = await this.readFolder("count", `SELECT COUNT(*) AS results FROM ${RESULTS}_written`);
      return { results: Number(count?.results ?? 0) };
    }
    // A key holds no object, so the first match is the result's own status.
    const status = captured("line", String.raw`,"status":"(\w+)"`);
    const counts = await this.readFolder(
      "count",
      `SELECT ${status} AS status, COUNT(*) AS results FROM ${RESULTS}_written GROUP BY ${status}`,
    );
    const results = counts.reduce((sum, row) => sum + Number(row.results), 0);
    const tally = byStatus((status) => Number(counts.find((row) => row.status === status)?.results ?? 0));
    return { results, tally };
  }

  /** A folder that does not exist has no rows. */
  private async readFolder(purpose: string, query: Sql): Promise<Row[]> {
    try {
      return await this.submit(purpose, query, { config: NO_RESTARTS });
    } catch (error) {
      if (error instanceof FlinkFailure && error.isMissingPath) return [];
      throw error;
    }
  }
}
