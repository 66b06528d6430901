// Kafka's record batches (message format 2), read and written in place. The library makes several objects and big
// integers of each record, which would take longer than all else that weir does with it.

import { Buffer } from "node:buffer";
import { viewOf } from "../../bytes.ts";
import { ByteBuffer } from "../../formats/output/byte_buffer.ts";
import type { Messages } from "../parts.ts";
import { kafka } from "./library.ts";

/** Byte offsets in a batch. Numbers are big-endian, `length` counts from `leaderEpoch`, and the CRC from `attributes`. */
const AT = {
  firstOffset: 0,
  length: 8,
  leaderEpoch: 12,
  magic: 16,
  crc: 17,
  attributes: 21,
  lastOffsetDelta: 23,
  firstTime: 27,
  greatestTime: 35,
  producerId: 43,
  producerEpoch: 51,
  sequence: 53,
  count: 57,
  records: 61,
} as const;
const MAGIC = 2;
// Bits of the attributes.
const COMPRESSION = 7;
const TIMED_BY_BROKER = 8;
const TRANSACTIONAL = 16;
const CONTROL = 32;

export interface AbortedTransaction {
  producerId: bigint;
  firstOffset: bigint;
}

type Gathered = Omit<Messages, "values"> & { values: ByteBuffer };

/** Gives the committed messages from `from` to before `end`, and the offset after them. The last batch may be cut off. */
export function readBatches(
  bytes: Uint8Array,
  aborted: readonly AbortedTransaction[],
  from: number,
  end: number,
): { messages: Messages; next: number } {
  const messages: Gathered = { offsets: [], times: [], ends: [], values: new ByteBuffer() };
  messages.values.reserve(bytes.length);
  const toCome = aborted.toSorted((a, b) => Number(b.firstOffset - a.firstOffset));
  const abortedProducers = new Set<bigint>();
  let next = from;
  for (let rest = bytes; rest.length >= AT.leaderEpoch;) {
    const view = viewOf(rest);
    const size = AT.leaderEpoch + view.getInt32(AT.length);
    if (size > rest.length) break;
    const batch = rest.subarray(0, size);
    rest = rest.subarray(size);
    if (batch[AT.magic] !== MAGIC) throw new RangeError("it has messages in a format from before Kafka 0.11");
    const attributes = view.getInt16(AT.attributes);
    const producer = view.getBigInt64(AT.producerId);
    const last = Number(view.getBigInt64(AT.firstOffset)) + view.getInt32(AT.lastOffsetDelta);
    while (toCome.length > 0 && toCome.at(-1)!.firstOffset <= last) {
      abortedProducers.add(toCome.pop()!.producerId);
    }
    // A control batch ends its producer's transaction.
    if (attributes & CONTROL) abortedProducers.delete(producer);
    else if (!(attributes & TRANSACTIONAL && abortedProducers.has(producer))) {
      readRecords(batch, from, end, messages);
    }
    next = Math.max(next, last + 1);
  }
  return { messages: { ...messages, values: messages.values.peek() }, next: Math.min(next, end) };
}

function readRecords(batch: Uint8Array, from: number, end: number, messages: Gathered): void {
  const view = viewOf(batch);
  const attributes = view.getInt16(AT.attributes);
  const firstOffset = Number(view.getBigInt64(AT.firstOffset));
  const isTimedByBroker = (attributes & TIMED_BY_BROKER) !== 0;
  const firstTime = Number(view.getBigInt64(isTimedByBroker ? AT.greatestTime : AT.firstTime));
  const bytes = decompressed(batch.subarray(AT.records), attributes & COMPRESSION);
  let at = 0;
  /** Seven bits a byte, the lowest first, with the sign in the very lowest. */
  function varint(): number {
    let value = 0;
    for (let scale = 1, byte = 128; byte >= 128; scale *= 128) value += ((byte = bytes[at++]!) & 127) * scale;
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }
  for (let left = view.getInt32(AT.count); left > 0; left--) {
    const recordEnd = varint() + at++;
    const timeDelta = varint();
    const offset = firstOffset + varint();
    const keyLength = varint();
    at += Math.max(0, keyLength);
    const length = varint();
    if (offset >= from && offset < end) {
      messages.offsets.push(offset);
      messages.times.push(isTimedByBroker ? firstTime : firstTime + timeDelta);
      if (length > 0) messages.values.put(bytes.subarray(at, at + length));
      messages.ends.push(messages.values.length);
      messages.values.putByte(0);
    }
    at = recordEnd;
  }
}

function decompressed(bytes: Uint8Array, compression: number): Uint8Array {
  if (compression === 0) return bytes;
  const algorithm = kafka.compressionsAlgorithmsByBitmask[compression]!;
  const { buffer, byteOffset, length } = algorithm.decompressSync(asBuffer(bytes));
  return new Uint8Array(buffer, byteOffset, length);
}

export function asBuffer({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}

export interface BatchStamp {
  producerId: bigint;
  producerEpoch: number;
  sequence: number;
  isTransactional: boolean;
}

/** The messages for one partition, in memory that is used again. */
export class Outgoing {
  readonly valueLengths: number[] = [];
  /** Each message as a record has it from its key on, and where those start and the last ends. */
  private readonly bodies = new ByteBuffer();
  private readonly starts = [0];
  private readonly batch = new ByteBuffer();

  get count(): number {
    return this.valueLengths.length;
  }

  sizeOf(index: number): number {
    return this.starts[index + 1]! - this.starts[index]!;
  }

  add(key: Uint8Array | null, value: Uint8Array): void {
    const { bodies } = this;
    putVarint(bodies, key?.length ?? -1);
    if (key !== null) bodies.put(key);
    putVarint(bodies, value.length);
    bodies.put(value);
    // It has no headers.
    bodies.putByte(0);
    this.starts.push(bodies.length);
    this.valueLengths.push(value.length);
  }

  /** A topic may have thousands of partitions, of which each once had all that was written. */
  clear(): void {
    const isMostlyUnused = this.bodies.length < this.bodies.bytes.length / 4;
    if (isMostlyUnused) { for (const buffer of [this.bodies, this.batch]) buffer.take(); }
    this.bodies.length = this.valueLengths.length = 0;
    this.starts.length = 1;
  }

  /** Of the messages from `start` to before `end`. It is good until the next call. */
  batchOf(start: number, end: number, stamp: BatchStamp): Uint8Array {
    const { batch, bodies, starts } = this;
    batch.length = 0;
    batch.put(new Uint8Array(AT.records));
    for (let index = start; index < end; index++) {
      // The two bytes are the attributes and the time's delta, which are both 0.
      putVarint(batch, 2 + varintSize(index - start) + this.sizeOf(index));
      batch.putByte(0);
      batch.putByte(0);
      putVarint(batch, index - start);
      batch.put(bodies.bytes.subarray(starts[index], starts[index + 1]));
    }
    fillHeader(batch.peek(), end - start, stamp);
    return batch.peek();
  }
}

function fillHeader(batch: Uint8Array, count: number, stamp: BatchStamp): void {
  const view = viewOf(batch);
  view.setInt32(AT.length, batch.length - AT.leaderEpoch);
  view.setInt32(AT.leaderEpoch, -1);
  view.setInt8(AT.magic, MAGIC);
  view.setInt16(AT.attributes, stamp.isTransactional ? TRANSACTIONAL : 0);
  view.setInt32(AT.lastOffsetDelta, count - 1);
  for (const at of [AT.firstTime, AT.greatestTime]) view.setBigInt64(at, BigInt(Date.now()));
  view.setBigInt64(AT.producerId, stamp.producerId);
  view.setInt16(AT.producerEpoch, stamp.producerEpoch);
  view.setInt32(AT.sequence, stamp.sequence);
  view.setInt32(AT.count, count);
  view.setUint32(AT.crc, kafka.crc32c(asBuffer(batch.subarray(AT.attributes))));
}

function putVarint(out: ByteBuffer, value: number): void {
  for (value = value < 0 ? -2 * value - 1 : 2 * value; value >= 128; value >>>= 7) {
    out.putByte(value & 127 | 128);
  }
  out.putByte(value);
}

/** Of a varint that is not negative. */
function varintSize(value: number): number {
  return value === 0 ? 1 : Math.ceil((33 - Math.clz32(value)) / 7);
}
