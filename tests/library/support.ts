// Inputs that tests can watch and steer.

export const collect = (stream) => Array.fromAsync(stream);

/** The results up to the failure, and the failure. */
export async function collectUntilFailure(stream) {
  const results = [];
  try {
    for await (const result of stream) results.push(result);
  } catch (failure) {
    return { results, failure };
  }
  throw new Error(`the stream ended without failing, after ${results.length} results`);
}

/** Records of one key at these times. */
export const at = (...times) => times.map((ts) => ({ k: "a", ts }));

/** Records that come as a stream does, without exact watermarks. */
export const live = (records) => ReadableStream.from(records);

/** A stream without end, which counts its reads. `make` is given that count. */
export function endless(make = (n) => ({ k: "a", ts: n * 10 })) {
  const cancelled = Promise.withResolvers();
  const watched = { reads: 0, cancelled: cancelled.promise };
  watched.stream = new ReadableStream({
    pull: (controller) => controller.enqueue(make(watched.reads++)),
    cancel: cancelled.resolve,
  }, { highWaterMark: 0 });
  return watched;
}

/** A stream that the test writes to. `wanted()` settles once it has been emptied and is being read. */
export function manual() {
  const cancelled = Promise.withResolvers();
  let wanted = Promise.withResolvers();
  let controller;
  const stream = new ReadableStream({
    start: (given) => void (controller = given),
    pull: () => wanted.resolve(),
    cancel: cancelled.resolve,
  }, { highWaterMark: 0 });
  return {
    stream,
    cancelled: cancelled.promise,
    wanted: () => wanted.promise,
    send(...records) {
      wanted = Promise.withResolvers();
      for (const record of records) controller.enqueue(record);
    },
    end: () => controller.close(),
    fail: (error) => controller.error(error),
  };
}
