// Feeds random and damaged input to the parsers: deno task fuzz [--seed N] [--runs N]
// Run i has the seed N + i, so a failure is repeated with the seed that it names and --runs 1.

import { parseArgs } from "node:util";
import { amounts } from "./amounts.ts";
import { damagedBankStatement, validBankStatement } from "./bank_statements.ts";
import { damagedParquet, zstdFrames } from "./binary.ts";
import { containerLog, countedSyslog, damagedFraming } from "./framed_logs.ts";
import { damagedWrapper, wrappedRecords } from "./json_records.ts";
import { damagedJsonStream, validJsonStream } from "./json_stream.ts";
import { damagedLog, liveDetection, scannedLogs, validLog } from "./logs.ts";
import { scannedLooseKeys } from "./loose_keys.ts";
import { Random, type Target } from "./random.ts";
import { scannedNdjson, scannedTables } from "./scanned_jobs.ts";
import { scannedTimes } from "./scanned_times.ts";
import { scanner } from "./scanner.ts";
import { accountedLines, damagedWorkbook, plainRows, validStatement, validWorkbook } from "./statements.ts";
import { modelledSteps, scannedSteps } from "./steps.ts";
import { damagedTable, validTable } from "./tables.ts";
import { isoTimes, localTimes, numericTimes, writtenDates } from "./times.ts";

export const TARGETS: Target[] = [
  scanner,
  scannedNdjson,
  scannedTables,
  scannedTimes,
  modelledSteps,
  scannedSteps,
  scannedLooseKeys,
  validJsonStream,
  damagedJsonStream,
  wrappedRecords,
  damagedWrapper,
  validLog,
  damagedLog,
  scannedLogs,
  liveDetection,
  containerLog,
  countedSyslog,
  damagedFraming,
  validBankStatement,
  damagedBankStatement,
  zstdFrames,
  damagedParquet,
  validTable,
  damagedTable,
  validStatement,
  accountedLines,
  plainRows,
  validWorkbook,
  damagedWorkbook,
  isoTimes,
  localTimes,
  numericTimes,
  writtenDates,
  amounts,
];

const runsOf = ({ cost = 1 }: Target, runs: number): number => Math.ceil(runs / cost);

export async function fuzz(target: Target, firstSeed: number, runs: number): Promise<void> {
  for (let seed = firstSeed; seed < firstSeed + runsOf(target, runs); seed++) {
    let input: unknown;
    try {
      await target.run(new Random(seed), (noted) => input = noted);
    } catch (cause) {
      throw new Error(`${target.name} fails with --seed ${seed} --runs 1 on ${JSON.stringify(input)}`, {
        cause,
      });
    }
  }
}

if (import.meta.main) {
  const { values } = parseArgs({
    args: Deno.args,
    options: { seed: { type: "string" }, runs: { type: "string" } },
  });
  const seed = Number(values.seed ?? Math.floor(Math.random() * 1e9));
  const runs = Number(values.runs ?? 10_000);
  if (!Number.isSafeInteger(seed) || !Number.isSafeInteger(runs) || runs < 1) {
    console.error("fuzz: --seed takes a whole number, and --runs one above 0");
    Deno.exit(2);
  }
  for (const target of TARGETS) {
    await fuzz(target, seed, runs);
    console.log(`${target.name}: ${runsOf(target, runs)} runs from seed ${seed} passed`);
  }
}
