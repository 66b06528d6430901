// Opens a job's inputs, and closes them.

import { openAsText } from "../../formats/binary.ts";
import { openInput } from "../../io/open_input.ts";
import type { FollowPlace, LiveInput } from "../../io/source.ts";
import type { InputSpec, Job } from "../../job.ts";
import { after } from "../../timers.ts";
import type { Observer } from "../report.ts";
import type { OpenedInput } from "./batch_reader.ts";

/** For tests, which choose how bytes arrive and hold the two scanners against each other. */
export interface InputHooks {
  openInput?: typeof openInput;
  fastScanner?: boolean;
  collidingHashes?: boolean;
}

/** How long a signal may take to be noticed after it has killed the producer. */
const SIGNAL_DELAY_MS = 4;

export class Sources {
  /** By the index of the input. */
  readonly opened: OpenedInput[] = [];
  hasRefusedClients = false;
  private readonly connected = new Set<number>();

  constructor(
    private readonly job: Job,
    private readonly observer: Observer,
    private readonly signal: AbortSignal,
    readonly hooks: InputHooks,
  ) {}

  /** Files go first, so that a mistyped name is found before a peer has sent anything. */
  get order(): number[] {
    const isPath = (index: number): number => Number(this.job.inputs[index]!.source.kind === "path");
    return [...this.job.inputs.keys()].sort((a, b) => isPath(b) - isPath(a));
  }

  get hasReachedPeers(): boolean {
    return this.job.inputs.every(({ source }, index) => source.kind !== "tcp" || this.connected.has(index));
  }

  async openAll(): Promise<void> {
    for (const index of this.order) await this.open(index);
  }

  async open(index: number, resumeAt?: FollowPlace): Promise<OpenedInput> {
    const { job, observer } = this;
    const spec = job.inputs[index]!;
    const { retry, reconnect, follow, checkpoint, threads } = job.settings;
    const mustEnd = "preload" in job.operation && index === 1;
    const options: Parameters<typeof openInput>[1] = {
      retry,
      reconnect: reconnect && !mustEnd,
      follow: follow && !mustEnd,
      resumeAt,
      threads,
      maxRecord: job.maxRecord,
      // Where it makes no difference, a redirected file is read as a pipe is.
      stdinMayBeFile: checkpoint !== undefined || job.inputs.length > 1 || spec.time !== undefined ||
        job.traits.readsFieldsOnly || job.operation.kind === "inspect",
      warn: (message) => observer.warn(message),
      inform: (message) => observer.inform(message),
      refused: () => this.hasRefusedClients = true,
      connections: (count) => {
        this.connected.add(index);
        observer.connections?.(index, count);
      },
    };
    const openBytes = (spec: InputSpec) => (this.hooks.openInput ?? openInput)(spec, options);
    const input = await openAsText(spec, options, openBytes);
    return this.opened[index] = input.kind === "live" ? endingLate(input, this.signal) : input;
  }

  [Symbol.dispose](): void {
    this.opened.forEach((input) => input.close());
  }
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
