// `--ui`: gathers what a run tells its observer, and serves it as a page.

import type { Endpoint } from "../io/sockets/dial.ts";
import type { ByteSink } from "../io/sink.ts";
import { sinkName } from "../io/sink_name.ts";
import type { Job, SinkAddress } from "../job.ts";
import type { Outcome, RunReport } from "../runtime/report.ts";
import { operatorSettings, sinkContent } from "./describe.ts";
import { RateMeter } from "./rate_meter.ts";
import { RecentRecords } from "./recent_records.ts";
import { PageServer, type PageSource } from "./server.ts";
import { SinkTail } from "./sink_tail.ts";
import { type Status, statusOf } from "./status.ts";
import { shortened } from "./text.ts";
import { explainBlockedSinks, explainFailure, explainUntimed } from "./timeline/explanation.ts";
import { timelineOf, withoutWaiting } from "./timeline/timeline.ts";
import { usesTime } from "./watermarks.ts";

const TICK_MS = 250;
const MESSAGES_KEPT = 10;
const BEFORE_START: RunReport = { phase: "running", inputs: [], results: 0, held: 0 };

export class JobPage implements PageSource {
  readonly sampler: RecentRecords;
  private readonly server: PageServer;
  private readonly startedAt = Date.now();
  private readonly tails = new Map<SinkAddress, SinkTail>();
  private readonly connectionCounts: (number | null)[];
  private readonly checkpoints: Status["checkpoints"];
  private readonly badRecords: string[] = [];
  private readonly warnings: string[] = [];
  private rates: number[] = [];
  private report: (() => RunReport) | undefined = undefined;
  private ending: Status["state"] | undefined = undefined;
  private failure: string | undefined = undefined;
  private timer: ReturnType<typeof setInterval> | undefined = undefined;

  constructor(private readonly job: Job, address: Endpoint) {
    this.sampler = new RecentRecords(job.inputs.length);
    this.connectionCounts = job.inputs.map(({ source }) => "port" in source ? 0 : null);
    this.checkpoints = job.settings.checkpoint ? { count: 0, last_at: null } : null;
    this.server = new PageServer(address, this);
  }

  get url(): string {
    return this.server.url;
  }

  started(report: () => RunReport): void {
    this.report = report;
    let meters: RateMeter[] | undefined;
    this.timer = setInterval(() => {
      const [{ inputs }, now] = [report(), performance.now()];
      // Not from 0, as a resumed run starts with the counts of its checkpoint.
      meters ??= inputs.map(({ records }) => new RateMeter(now, records));
      this.rates = meters.map((meter, index) => meter.read(inputs[index]!.records, now));
      this.sampler.tick();
    }, TICK_MS);
  }

  tap(address: SinkAddress, sink: ByteSink): ByteSink {
    const tail = new SinkTail(sink);
    this.tails.set(address, tail);
    return tail;
  }

  connections(input: number, count: number): void {
    this.connectionCounts[input] = count;
  }

  checkpointed(): void {
    this.checkpoints!.count++;
    this.checkpoints!.last_at = Date.now();
  }

  badRecord(message: string): void {
    keepLatest(this.badRecords, message);
  }

  warning(message: string): void {
    keepLatest(this.warnings, message);
  }

  /** Open pages are given the outcome, and keep showing it. */
  close(outcome: Outcome): Promise<void> {
    this.report = () => outcome;
    return this.end(outcome.ending);
  }

  fail(message: string): Promise<void> {
    this.failure = message;
    return this.end("failed");
  }

  status(report = this.report?.()): Status {
    const { job } = this;
    return statusOf(job, report ?? BEFORE_START, {
      state: this.ending ?? report?.phase ?? "starting",
      started_at: this.startedAt,
      rates: this.rates,
      connections: this.connectionCounts,
      checkpoints: this.checkpoints,
      sinks: Array.from(this.tails, ([address, { bytes, lines, isBlocked }]) => ({
        name: sinkName(address),
        takes: sinkContent(job, address),
        bytes,
        latest: lines,
        blocked: isBlocked,
      })),
    });
  }

  view(): string {
    const { job, sampler, badRecords, warnings, failure } = this;
    const report = this.report?.();
    const status = this.status(report);
    const timeline = report && usesTime(job) ? timelineOf(job, report, sampler.inputs) : undefined;
    const blocked = status.sinks.filter(({ blocked }) => blocked).map(({ name }) => name);
    // What the inputs would have to send matters only while they are being read.
    const halt = failure !== undefined ? explainFailure(failure) : explainBlockedSinks(blocked);
    return JSON.stringify({
      status,
      settings: operatorSettings(job),
      explanation: halt ?? timeline?.explanation ?? explainUntimed(report !== undefined),
      timeline: halt && timeline ? withoutWaiting(timeline) : timeline,
      badRecords,
      warnings,
    });
  }

  private end(ending: Status["state"]): Promise<void> {
    clearInterval(this.timer);
    this.ending = ending;
    this.rates = [];
    return this.server.close();
  }
}

function keepLatest(messages: string[], message: string): void {
  if (messages.push(shortened(message)) > MESSAGES_KEPT) messages.shift();
}
