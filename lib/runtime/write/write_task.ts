// Has a worker write to a regular file. Deno's own thread for that would compete with the workers for the cores, and
// the main thread would wait while it did.

import type { ByteSink, FileRoom } from "../../io/sink.ts";
import type { Arena } from "../../record/arena.ts";
import { doubles, words } from "../../record/memory.ts";
import {
  TASK_FILE,
  TASK_FILE_POSITION,
  TASK_LENGTH,
  TASK_OUTPUT,
  WRITE_TASK,
} from "../../record/scan/layout.ts";
import { keepLocation } from "../../record/scan/plan.ts";
import { enqueue, QUEUED_COUNT, withdraw } from "../../record/scan/task.ts";
import { hasWorkers } from "../../record/scan/workers.ts";

const BYTES_WORTH_A_THREAD = 64 << 10;

/** A run has one, which serves one sink at a time. */
export class WriteTask {
  private pending: { sink: ByteSink; room: FileRoom; text: Uint8Array } | undefined = undefined;

  constructor(private readonly arena: Arena) {}

  /** For text in the arena. Says whether it took it, and then `finish` must come before the sink is used again. */
  handOver(sink: ByteSink, text: Uint8Array): boolean {
    if (this.pending !== undefined || text.length < BYTES_WORTH_A_THREAD || !hasWorkers()) return false;
    const room = sink.reserve?.(text.length);
    if (room === undefined) return false;
    this.pending = { sink, room, text };
    words[WRITE_TASK + TASK_FILE >> 2] = keepLocation(this.arena, room.location);
    doubles[WRITE_TASK + TASK_FILE_POSITION >> 3] = room.position;
    words[WRITE_TASK + TASK_OUTPUT >> 2] = text.byteOffset;
    words[WRITE_TASK + TASK_LENGTH >> 2] = text.length;
    enqueue(words, WRITE_TASK);
    Atomics.notify(words, QUEUED_COUNT, 1);
    return true;
  }

  /** Writes what the sink has handed over, unless a worker has. */
  finish(sink: ByteSink): void {
    if (this.pending?.sink !== sink) return;
    const { room, text } = this.pending;
    this.pending = undefined;
    withdraw(words, WRITE_TASK);
    if (words[WRITE_TASK + TASK_FILE >> 2] !== 0) room.fill(text);
  }
}
