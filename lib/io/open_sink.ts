// Opens an output: a standard stream, a file, a pipe, a connection or a topic.

import type { SinkAddress } from "../job.ts";
import { failure, inBackground, statIfThere } from "./failure.ts";
import { FileSink } from "./files/file_sink.ts";
import type { ByteSink, SinkOptions } from "./sink.ts";
import { StdoutWriter } from "./pipes/stdout_writer.ts";
import { checkKept, writeAll, writeFailure, type Writer } from "./writing.ts";

/** Only a topic keeps it waiting. Waiting for a FIFO's reader or a peer goes on in the background. */
export async function openSink(address: SinkAddress, options: SinkOptions): Promise<ByteSink> {
  switch (address.kind) {
    case "stdout":
      return standardSink("stdout", new StdoutWriter());
    case "stderr":
      return standardSink("stderr", Deno.stderr);
    case "tcp":
      return new (await import("./sockets/tcp_sink.ts")).TcpSink(address, options);
    case "kafka":
      return options.transaction?.sinkFor(address) ??
        (await import("./kafka/topic_sink.ts")).openTopicSink(address, options);
    case "path":
      try {
        return openPath(address.path, options);
      } catch (thrown) {
        throw failure(address.path, "write", thrown);
      }
  }
}

/** Fails as `openSink` would, but cuts nothing back and reaches no peer, so that a refusal changes nothing. */
export function checkSink(address: SinkAddress, keep = 0): void {
  if (address.kind !== "path") return;
  const { path } = address;
  try {
    const info = statIfThere(path);
    if (info && !info.isFile && !info.isDirectory) return;
    checkKept(path, info?.size ?? 0, keep);
    Deno.openSync(path, { write: true, create: true }).close();
  } catch (thrown) {
    throw failure(path, "write", thrown);
  }
}

function openPath(path: string, options: SinkOptions): ByteSink {
  const info = statIfThere(path);
  if (info?.isFifo) return pipeSink(path, inBackground(Deno.open(path, { write: true })));
  if (info && !info.isFile) return pipeSink(path, Promise.resolve(Deno.openSync(path, { write: true })));
  checkKept(path, info?.size ?? 0, options.keep ?? 0);
  return new FileSink(path, options);
}

async function named<T>(name: string, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (thrown) {
    throw writeFailure(name, thrown);
  }
}

function standardSink(name: string, writer: Writer): ByteSink {
  return {
    write: (bytes) => named(name, writeAll(writer, bytes)),
    sync: () => Promise.resolve(undefined),
    close: () => Promise.resolve(),
  };
}

function pipeSink(path: string, opening: Promise<Deno.FsFile>): ByteSink {
  let pipe: Deno.FsFile | undefined;
  return {
    async write(bytes) {
      pipe ??= await named(path, opening);
      await named(path, writeAll(pipe, bytes));
    },
    sync: () => Promise.resolve(undefined),
    // Even with nothing written, the reader is waited for: otherwise it would wait for ever.
    close: async () => (await named(path, opening))[Symbol.dispose](),
  };
}
