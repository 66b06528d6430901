// A job's sinks: which there are, which of them are one and the same, and that none is also an input.

import { UsageError } from "../../errors.ts";
import { descriptorIdentity, fileIdentity, findFile } from "../../io/files/identity.ts";
import { addressesOf, type Job, type SinkAddress, sinksOf } from "../../job.ts";

export interface SinkList {
  /** Each distinct sink once, the main output first. */
  distinct: SinkAddress[];
  indexOf: Map<SinkAddress, number>;
  /** The regular files that the job reads or writes: their identities, and what to call them. */
  files: Map<string, string>;
}

export async function listSinks(job: Job): Promise<SinkList> {
  const addresses = sinksOf(job);
  const { statsPath, reportPaths = [] } = job.settings;
  const stdout = stdoutMayBeFile(addresses) ? await descriptorIdentity(1) : undefined;
  const writesFiles = stdout !== undefined || addresses.some(({ kind }) => kind === "path") ||
    statsPath !== undefined || reportPaths.length > 0 ||
    "template" in job.operation;
  const files = await readFiles(job, writesFiles);
  const refuseIfKnown = (identity: string | undefined, name: string): void => {
    const other = identity === undefined ? undefined : findFile(files, identity);
    if (other !== undefined) {
      throw new UsageError(`${name} is also ${other}, which would be damaged; write to another file`);
    }
  };

  const identities = addresses.map((address) =>
    address.kind === "path" ? fileIdentity(address.path) : address.kind === "stdout" ? stdout : undefined
  );
  const names = addresses.map((address) => address.kind === "path" ? address.path : address.kind);
  identities.forEach((identity, index) => refuseIfKnown(identity, `the sink ${names[index]}`));
  identities.forEach((identity, index) => identity && files.set(identity, `the sink ${names[index]}`));
  for (const reportPath of reportPaths) {
    const identity = fileIdentity(reportPath);
    refuseIfKnown(identity, `--report ${reportPath}`);
    if (identity !== undefined) files.set(identity, `--report ${reportPath}`);
  }
  if (statsPath !== undefined) refuseIfKnown(fileIdentity(statsPath), `--stats ${statsPath}`);

  const keys = addresses.map((address, index) => identities[index] ?? JSON.stringify(address));
  const distinctKeys = [...new Set(keys)];
  return {
    distinct: distinctKeys.map((key) => addresses[keys.indexOf(key)]!),
    indexOf: new Map(addresses.map((address, index) => [address, distinctKeys.indexOf(keys[index]!)])),
    files,
  };
}

async function readFiles({ inputs, operation }: Job, withStdin: boolean): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  for (const { source, name } of inputs.flatMap(addressesOf)) {
    const identity = source.kind === "path"
      ? fileIdentity(source.path)
      : source.kind === "stdin" && withStdin
      ? await descriptorIdentity(0)
      : undefined;
    if (identity !== undefined) files.set(identity, `the input ${name}`);
  }
  const module = "module" in operation ? fileIdentity(operation.module) : undefined;
  if (module !== undefined) files.set(module, "the process module");
  return files;
}

/** Asking which file stdout is takes a quarter of the start-up time, so it is not asked without need. */
function stdoutMayBeFile(addresses: SinkAddress[]): boolean {
  return addresses.some(({ kind }) => kind === "stdout") && !Deno.stdout.isTerminal();
}
