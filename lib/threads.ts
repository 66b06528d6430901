// How many threads a run may use.

/** Each of up to five takes 600 MB of address space. */
const ROOM_FOR_THREADS = 3 * 2 ** 30;

let hasRoom: boolean | undefined;

/** `wanted` is what `--threads` says. Ask only when a thread would be started, as the first call takes a while. */
export function usableThreads(wanted = navigator.hardwareConcurrency): number {
  return wanted > 1 && (hasRoom ??= hasRoomForThreads()) ? wanted : 1;
}

/** V8 ends the process if `ulimit -d` leaves a new thread no room for its code. The memory is never touched. */
function hasRoomForThreads(): boolean {
  try {
    new ArrayBuffer(ROOM_FOR_THREADS).transfer(0);
    return true;
  } catch {
    return false;
  }
}
