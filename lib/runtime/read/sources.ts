// Opens a job's inputs as sources of parts, and closes them.

import { UsageError } from "../../errors.ts";
import { openAsText } from "../../formats/binary.ts";
import { attempt } from "../../io/failure.ts";
import type { ListedFile } from "../../io/files/listing.ts";
import type { JoinedState } from "../../io/joined_source.ts";
import { isSameTopic } from "../../io/kafka/address.ts";
import { openInput } from "../../io/open_input.ts";
import { type Source, wholeFile, wholeStream } from "../../io/parts.ts";
import type { FollowPlace, LiveInput, OpenOptions, StoredInput } from "../../io/source.ts";
import {
  addressesOf,
  type InputSpec,
  type Job,
  type KafkaAddress,
  type NamedSource,
  sinksOf,
} from "../../job.ts";
import { after } from "../../timers.ts";
import type { Observer } from "../report.ts";
import type { OpenedInput } from "./batch_reader.ts";

export type InputOptions = OpenOptions & {
  /** The index of the input. */
  input: number;
  stdinMayBeFile: boolean;
  /** Tells the run that a part may have something new. */
  wake(): void;
};

/** For the report's checksums, and for tests, which choose how input arrives and which scanner reads it. */
export interface InputHooks {
  /** Called for each opening of a file or stream. */
  openInput?(spec: InputSpec, options: InputOptions): Promise<StoredInput | LiveInput>;
  fastScanner?: boolean;
  collidingHashes?: boolean;
}

/** What a checkpoint contributes to the opening of an input. */
export interface Resumption {
  /** What the source's `save` gave. */
  saved: unknown;
  /** Calls `open` unless the stream has ended, and puts the journal of this name in front of a live input. */
  journaled(
    journal: string,
    spec: InputSpec,
    open: (resumeAt?: FollowPlace) => Promise<OpenedInput>,
  ): Promise<OpenedInput>;
  /** Where in its text that journal starts to replay. */
  startOf(journal: string): number;
}

/** How long a signal may take to be noticed after it has killed the producer. */
const SIGNAL_DELAY_MS = 4;

export class Sources {
  /** By the index of the input. */
  readonly all: Source[] = [];
  hasRefusedClients = false;
  private readonly opened: Source[] = [];
  private readonly connected = new Set<number>();
  /** Gives the second reader of standard input, if that is a stream and both inputs. */
  private stdinAgain: ((spec: InputSpec) => Source) | undefined = undefined;

  constructor(
    private readonly job: Job,
    private readonly observer: Observer,
    private readonly pacer: { signal: AbortSignal; wake(): void },
    readonly hooks: InputHooks,
  ) {}

  /** Files go first, so that a mistyped name is found before a peer has sent anything. */
  get order(): number[] {
    const isFiles = (index: number): number =>
      Number(addressesOf(this.job.inputs[index]!).every(({ source }) => source.kind === "path"));
    return [...this.job.inputs.keys()].sort((a, b) => isFiles(b) - isFiles(a));
  }

  get hasReachedPeers(): boolean {
    return this.job.inputs.every(({ source }, index) => source.kind !== "tcp" || this.connected.has(index));
  }

  async openAll(): Promise<void> {
    for (const index of this.order) await this.open(index);
  }

  async open(index: number, resumption?: Resumption): Promise<Source> {
    const spec = this.job.inputs[index]!;
    const options = this.optionsFor(index);
    const { source } = spec;
    const groups = groupsOf(addressesOf(spec), options.follow);
    const openGroup = async (group: NamedSource[], journal: string, saved: unknown): Promise<Source> => {
      const own = source.kind === "parts" ? { ...spec, ...group[0] } : spec;
      const isFiles = source.kind === "parts" ? namesFiles(own.source) : namesManyFiles(own.source);
      const opened =
        await (own.source.kind === "kafka"
          ? this.openTopic(own.source, own, options, saved)
          : isFiles
          ? this.openFiles(group, spec, options, saved)
          : this.openWhole(own, options, journal, resumption));
      this.opened.push(opened);
      return opened;
    };
    if (groups.length === 1) {
      return this.all[index] = await openGroup(groups[0]!, `${index}`, resumption?.saved);
    }

    const saved = resumption?.saved as JoinedState | undefined;
    const members: Source[] = [];
    for (const [at, group] of groups.entries()) {
      members.push(await openGroup(group, `${index}.${at}`, saved?.members?.[at]));
    }
    return this.all[index] = new (await import("../../io/joined_source.ts")).JoinedSource(members, saved);
  }

  [Symbol.dispose](): void {
    for (const source of this.opened) source.close();
  }

  private async openFiles(
    members: NamedSource[],
    spec: InputSpec,
    options: InputOptions,
    saved: unknown,
  ): Promise<Source> {
    const inputs = members.flatMap(({ name, source }) =>
      source.kind === "path" ? { name, path: source.path } : []
    );
    const ownFiles = await (await import("./own_files.ts")).OwnFiles.of(this.job);
    if (options.follow) {
      const { followedFiles } = await import("../../io/files/followed_files.ts");
      const isOutput = (file: ListedFile): boolean => ownFiles.lookUp()(file);
      return await followedFiles(inputs, spec, { ...options, isOutput }, saved);
    }
    const { storedFiles } = await import("../../io/files/stored_files.ts");
    return await storedFiles(inputs, spec, {
      isOutput: ownFiles.lookUp(),
      warn: options.warn,
      open: async (part, version) =>
        await this.openText(part, { ...options, follow: false, version }) as StoredInput,
    });
  }

  private async openTopic(
    address: KafkaAddress,
    spec: InputSpec,
    options: InputOptions,
    saved: unknown,
  ): Promise<Source> {
    const { job, job: { zone, settings: { kafkaConfig } }, pacer: { signal } } = this;
    if (options.follow && sinksOf(job).some((sink) => sink.kind === "kafka" && isSameTopic(sink, address))) {
      throw new UsageError(
        `${spec.name} is also a sink, so its results would be read for ever; write to another topic`,
      );
    }
    const { topicSource } = await import("../../io/kafka/topic_source.ts");
    return await topicSource(address, spec, { ...options, zone, kafkaConfig, signal }, saved);
  }

  /** An INPUT that is one file or stream. */
  private async openWhole(
    spec: InputSpec,
    options: InputOptions,
    journal: string,
    resumption: Resumption | undefined,
  ): Promise<Source> {
    const isStdin = spec.source.kind === "stdin";
    if (isStdin && this.stdinAgain !== undefined) return this.stdinAgain(spec);
    const open = (resumeAt?: FollowPlace) => this.openText(spec, { ...options, resumeAt });
    const opened = await (resumption ? resumption.journaled(journal, spec, open) : open());
    if (opened.kind === "stored") return wholeFile(spec, opened);
    const start = resumption?.startOf(journal) ?? 0;
    if (!isStdin || this.job.inputs.filter(({ source }) => source.kind === "stdin").length < 2) {
      return wholeStream(spec, opened, journal, start);
    }
    const [first, second] = (await import("../../io/tee.ts")).tee(opened, this.job.settings.spillDir);
    this.stdinAgain = (other) => {
      if (other.encoding === spec.encoding && other.sheet === spec.sheet) {
        return wholeStream(other, second, journal, start);
      }
      throw new UsageError(
        "a pipe that is both inputs has one --encoding and one --sheet; save it to a file",
      );
    };
    return wholeStream(spec, first, journal, start);
  }

  private async openText(spec: InputSpec, options: InputOptions): Promise<OpenedInput> {
    const input = await openAsText(
      spec,
      options,
      (spec) => (this.hooks.openInput ?? openInput)(spec, options),
    );
    return input.kind === "live" ? endingLate(input, this.pacer.signal) : input;
  }

  private optionsFor(input: number): InputOptions {
    const { job, observer } = this;
    const { retry, reconnect, follow, checkpoint, threads } = job.settings;
    const mustEnd = "preload" in job.operation && input === 1;
    return {
      input,
      retry,
      reconnect: reconnect && !mustEnd,
      follow: follow && !mustEnd,
      threads,
      maxRecord: job.maxRecord,
      // Where it makes no difference, a redirected file is read as a pipe is.
      stdinMayBeFile: checkpoint !== undefined || job.inputs.length > 1 ||
        job.inputs[input]!.time !== undefined ||
        job.traits.readsFieldsOnly || job.operation.kind === "inspect",
      wake: this.pacer.wake,
      warn: (message) => observer.warn(message),
      inform: (message) => observer.inform(message),
      refused: () => this.hasRefusedClients = true,
      connections: (count) => {
        this.connected.add(input);
        observer.connections?.(input, count);
      },
    };
  }
}

/**
 * The INPUTs that each source is made of. Files that stand side by side share one. Under `--follow` all files do,
 * because rotation moves a file from one name to another.
 */
function groupsOf(members: readonly NamedSource[], follow: boolean): NamedSource[][] {
  if (members.length === 1) return [[...members]];
  const groups: NamedSource[][] = [];
  let files: NamedSource[] | undefined;
  for (const member of members) {
    if (!namesFiles(member.source)) {
      groups.push([member]);
      if (!follow) files = undefined;
    } else if (files === undefined) groups.push(files = [member]);
    else files.push(member);
  }
  return groups;
}

/** Whether it is anything but a stream: a regular file, a folder, or a name that is not there. */
function namesFiles(source: InputSpec["source"]): boolean {
  if (source.kind !== "path") return false;
  const info = attempt(() => Deno.statSync(source.path));
  return info === undefined || info.isFile || info.isDirectory;
}

function namesManyFiles(source: InputSpec["source"]): boolean {
  return source.kind === "path" &&
    (attempt(() => Deno.statSync(source.path).isDirectory) ?? /[*?[{]|\/$/.test(source.path));
}

/** Ctrl-C reaches a whole pipeline. The end of input that it causes must not close any windows. */
function endingLate(input: LiveInput, signal: AbortSignal): LiveInput {
  async function read(): Promise<Uint8Array | null> {
    const chunk = await input.read();
    if (chunk !== null) return chunk;
    await new Promise<void>((resolve) => after(SIGNAL_DELAY_MS, resolve));
    return signal.aborted ? new Promise(() => {}) : null;
  }
  return { kind: "live", read, close: () => input.close(), place: input.place?.bind(input) };
}
