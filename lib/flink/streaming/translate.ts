// From a job on topics to the Flink SQL of a streaming job that does the same.

import { UsageError } from "../../errors.ts";
import { isSameTopic } from "../../io/kafka/address.ts";
import { readSecurity } from "../../io/kafka/config.ts";
import { type InputSpec, type Job, type KafkaAddress, type SinkAddress, sinksOf } from "../../job.ts";
import { refusal, refuseOptions, RUN_LOCALLY } from "../refusals.ts";
import { type Sql, statementSet, table } from "../sql.ts";
import { needsOf, RESULTS, type Statements, union } from "../translate.ts";
import { arrivalStatements, setAside, type TopicReading } from "./arrivals.ts";
import { streamingAggregate, streamingIntervalJoin, streamingWindowJoin } from "./queries.ts";
import { asMessages, securityOptions, sinkTable } from "./topics.ts";

const TOPICS_ONLY = "where a streaming job reads and writes only topics";

/** Throws a UsageError for a job that Flink cannot run. */
export function translateStream(job: Job): Statements {
  const { operation, inputs, settings: { follow, flink, kafkaConfig } } = job;
  if (!follow) {
    throw refusal("a topic without --follow", "which reads it for ever", `add --follow, or ${RUN_LOCALLY}`);
  }
  // A stream has a use for these two.
  refuseOptions({ ...job, idle: undefined, settings: { ...job.settings, follow: false } });
  refuseStreamOptions(job);
  const readings = inputs.map((input, index): TopicReading => ({
    ...needsOf(operation, index, inputs.length),
    ...{ input, address: topicOf(input, job), maxRecord: job.maxRecord },
  }));
  const security = securityOptions(readSecurity(kafkaConfig), flink!.explain);
  const toTopic = (name: string, flag: string, sink: SinkAddress, lines: Sql) => {
    if (sink.kind !== "kafka") {
      throw refusal(`${flag} without a topic`, TOPICS_ONLY, `give ${flag} kafka://HOST:PORT/TOPIC`);
    }
    return {
      definition: sinkTable(name, sink, security),
      insert: `INSERT INTO ${name}\n${asMessages(lines)}`,
    };
  };
  const toLog = (name: string, lines: Sql) => ({
    definition: table(name, "line STRING", { "connector": "print", "print-identifier": `weir ${name}` }),
    insert: `INSERT INTO ${name}\n${lines}`,
  });
  const sinks = [
    toTopic(RESULTS, "-o", job.output, resultQuery(job, readings)),
    ...(["late", "bad"] as const).map((kind) =>
      job[kind] ? toTopic(kind, `--${kind}`, job[kind], setAside(kind)) : toLog(kind, setAside(kind))
    ),
  ];
  return {
    settings: settingsOf(flink!.parallelism),
    definitions: [
      ...arrivalStatements(job, readings, security),
      ...sinks.map(({ definition }) => definition),
    ],
    insert: statementSet(sinks.map(({ insert }) => insert)),
  };
}

function settingsOf(parallelism: number | undefined): Record<string, string> {
  return {
    "execution.runtime-mode": "streaming",
    "table.dml-sync": "true",
    "table.local-time-zone": "UTC",
    // Readers of committed messages see results at each checkpoint.
    "execution.checkpointing.interval": "5s",
    // By default it would try for ever, and say nothing of a fault that lasts.
    "restart-strategy.type": "exponential-delay",
    "restart-strategy.exponential-delay.attempts-before-reset-backoff": "10",
    "restart-strategy.exponential-delay.reset-backoff-threshold": "5min",
    // Has all sinks share one `arrivals`, or a record could be late for one and not for another.
    "table.optimizer.reuse-optimize-block-with-digest-enabled": "true",
    ...parallelism && { "parallelism.default": String(parallelism) },
  };
}

function refuseStreamOptions({ strict, inputs, settings }: Job): void {
  const unseen = "where weir does not see a stream's records";
  if (strict) throw refusal("--strict", unseen, "give --late and --bad topics");
  if (settings.statsPath !== undefined) throw refusal("--stats", unseen, "drop it");
  for (const { time, outOfOrderness } of inputs) {
    if (outOfOrderness === Infinity) {
      throw refusal("--out-of-orderness all", "where a topic never ends", "give a duration");
    }
    if (time?.includes(",")) {
      throw refusal(`--time ${time}`, "where a stream's time is one field", RUN_LOCALLY);
    }
  }
}

function topicOf({ name, source }: InputSpec, job: Job): KafkaAddress {
  if (source.kind !== "kafka") {
    throw refusal(`the input ${name}`, TOPICS_ONLY, `name one topic, or ${RUN_LOCALLY}`);
  }
  if (sinksOf(job).some((sink) => sink.kind === "kafka" && isSameTopic(sink, source))) {
    throw new UsageError(
      `${name} is also written to, so the job would read its own results; write to another topic`,
    );
  }
  return source;
}

function resultQuery({ operation }: Job, readings: TopicReading[]): Sql {
  switch (operation.kind) {
    case "union":
      return readings.map(({ name }) => union(name, operation.tag, "JSON_STRING(source)")).join(
        "\nUNION ALL ",
      );
    case "aggregate":
      return streamingAggregate(operation);
    case "join":
      return streamingWindowJoin(operation.window, operation.how);
    case "interval-join":
      return streamingIntervalJoin(operation.bounds, operation.how);
    default:
      throw refusal(
        `${operation.kind.replace("-by", "")} of topics`,
        "which streams union, interval-join, join and aggregate",
        RUN_LOCALLY,
      );
  }
}
