// Chooses how an input is read. All but plain files is loaded on demand, to keep start-up short.

import { RunError } from "../errors.ts";
import type { InputSpec } from "../job.ts";
import { failure, statIfThere } from "./failure.ts";
import { inodeOf } from "./files/identity.ts";
import { launcherSays } from "./launcher.ts";
import type { LiveInput, OpenOptions, StoredInput } from "./source.ts";
import { randomAccess, storedInput } from "./files/stored_input.ts";

/**
 * Settles promptly. Waiting for a FIFO's writer or a peer goes on in the background, and fails from `read`.
 * Finding out whether standard input is a regular file is slow, and done only with `stdinMayBeFile`.
 */
export async function openInput(
  spec: InputSpec,
  options: OpenOptions & { stdinMayBeFile: boolean },
): Promise<StoredInput | LiveInput> {
  const { source } = spec;
  try {
    switch (source.kind) {
      case "path":
        return await openPath(source.path, spec, options);
      case "stdin": {
        const mayBeFile = options.stdinMayBeFile && !launcherSays("no-file-0");
        const file = mayBeFile ? (await import("./files/stdin_file.ts")).stdinAsFile() : undefined;
        return file
          ? storedInput(file, spec, options.threads)
          : (await import("./pipes/pipe_input.ts")).stdinInput(spec);
      }
      case "kafka":
      case "parts":
        throw new TypeError("an input of parts is opened part by part");
      case "tcp":
        return (await import("./sockets/tcp_input.ts")).tcpInput(source, spec, options);
      case "listen":
        return (await import("./sockets/listen_input.ts")).listenInput(source, spec, options);
    }
  } catch (thrown) {
    throw failure(spec.name, source.kind === "listen" ? "listen" : "read", thrown);
  }
}

async function openPath(
  path: string,
  spec: InputSpec,
  options: OpenOptions,
): Promise<StoredInput | LiveInput> {
  // A listing has shown it to be a regular file.
  if (options.version !== undefined) return openFile(path, spec, options);
  const info = statIfThere(path);
  if (info === undefined) refuseEndpoint(path, spec);
  if (info && !info.isFile) return (await import("./pipes/pipe_input.ts")).pipeInput(path, spec);
  if (options.follow) {
    return await (await import("./files/followed_input.ts")).followedInput(path, spec, options);
  }
  return openFile(path, spec, options);
}

function openFile(path: string, spec: InputSpec, { threads, version }: OpenOptions): StoredInput {
  const file = Deno.openSync(path);
  try {
    const info = file.statSync();
    const location = { path, inode: inodeOf(info) };
    version?.expectInode(location.inode, spec.name);
    return Object.assign(storedInput(randomAccess(file, info), spec, threads, version), { location });
  } catch (thrown) {
    file.close();
    throw thrown;
  }
}

/** `nc` takes a host and a port with no scheme. A time in a file's name, as in `app-09:30`, is no port. */
function refuseEndpoint(path: string, { name }: InputSpec): void {
  const [, host, port] = /^([\w.-]*|\[[\da-f:]+\]):(\d{1,5})$/i.exec(path) ?? [];
  if (port === undefined || (port.length === 2 && /\D\d\d$/.test(host!) && !/^[\d.]+$/.test(host!))) return;
  const peer = `tcp://${host || "localhost"}:${port}`;
  throw new RunError(`${name}: no such file; to connect, write ${peer}, or to listen, listen://:${port}`);
}
