// Where `?from=` starts a topic: at one of its ends, or at a time in ms.

import { UsageError } from "../../errors.ts";
import type { KafkaAddress } from "../../job.ts";
import { BadTime, TimeReader } from "../../time/parse_time.ts";

export function startOf(
  { from, topic }: KafkaAddress,
  zone: string | undefined,
): number | "earliest" | "latest" {
  if (from === undefined || from === "earliest") return "earliest";
  if (from === "latest") return from;
  try {
    const times = new TimeReader({ zone });
    const text = decodeURIComponent(from);
    return Math.max(0, /^[\d.]+$/.test(text) ? times.fromNumber(text) : times.fromString(text));
  } catch (thrown) {
    if (!(thrown instanceof BadTime || thrown instanceof URIError)) throw thrown;
    throw new UsageError(
      `the topic ${topic}: "${from}" is no time; write ?from=latest or ?from=2024-03-04T09:30:00Z`,
    );
  }
}
