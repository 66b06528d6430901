// What a failure of the client library means: whether to try again, and otherwise what to tell the user.

import { messageOf } from "../../errors.ts";
import { codeOf } from "../failure.ts";

/** The library wraps errors in several layers. */
type Layer = Error & { errors?: unknown[]; apiId?: string; canRetry?: boolean };

const FENCED =
  "its transaction was ended by a timeout or by a second run of this checkpoint; run the command again";
const DENIED = "this login is not allowed to use";

/** By the protocol's name for an error. */
const EXPLANATIONS: Record<string, string> = {
  UNKNOWN_TOPIC_OR_PARTITION: "there is no such topic; check its name with kcat -L, or create it",
  TOPIC_AUTHORIZATION_FAILED: `${DENIED} the topic; ask for access, or log in with --kafka-config`,
  GROUP_AUTHORIZATION_FAILED: `${DENIED} groups whose names start with weir-; ask for access`,
  TRANSACTIONAL_ID_AUTHORIZATION_FAILED: `${DENIED} transactional ids that start with weir-; ask for access`,
  SASL_AUTHENTICATION_FAILED:
    "the login was refused; check sasl.username and sasl.password in --kafka-config",
  UNSUPPORTED_SASL_MECHANISM:
    "the broker does not offer this sasl.mechanisms; choose another in --kafka-config",
  ILLEGAL_SASL_STATE: "the broker takes no login on this port; check security.protocol in --kafka-config",
  UNSUPPORTED_VERSION: "the broker is too old; weir needs Kafka 3.1 or later",
  INVALID_TRANSACTION_TIMEOUT:
    "the broker's transaction.max.timeout.ms is too short; lower --checkpoint-every",
  INVALID_RECORD: "the broker refused a result, as a compacted topic does with one that has no key",
  PRODUCER_FENCED: FENCED,
  INVALID_PRODUCER_EPOCH: FENCED,
  INVALID_TXN_STATE: FENCED,
};
const PASSING = ["CONCURRENT_TRANSACTIONS", "UNSTABLE_OFFSET_COMMIT", "OFFSET_NOT_AVAILABLE"];
const TLS_FAULT = /certificate|\bTLS\b|\bSSL\b|alert|corrupt message/i;

function layersOf(thrown: unknown): Layer[] {
  if (!(thrown instanceof Error)) return [];
  return [thrown, ...[...(thrown as Layer).errors ?? [], thrown.cause].flatMap(layersOf)];
}

/** The protocol's name for it, if it is a broker's answer. */
export function nameOf(thrown: unknown): string | undefined {
  return layersOf(thrown).find(({ apiId }) => apiId !== undefined)?.apiId;
}

export function mayPass(thrown: unknown): boolean {
  const layers = layersOf(thrown);
  const answer = layers.find(({ apiId }) => apiId !== undefined);
  if (answer !== undefined) return answer.canRetry === true || PASSING.includes(answer.apiId!);
  // A broker that is going down breaks handshakes off too, so only its verdict on a certificate is final.
  return layers.some(({ canRetry }) => canRetry === true) &&
    !layers.some(({ message }) => /certificate|requires TLS/i.test(message));
}

export function explain(thrown: unknown): string {
  const layers = layersOf(thrown);
  const name = nameOf(thrown);
  if (name !== undefined) return EXPLANATIONS[name] ?? `the broker answered ${name}`;
  const cause = messageOf(layers.at(-1) ?? thrown).split("\n", 1)[0]!.replace(/\.$/, "");
  if (layers.some(({ message }) => TLS_FAULT.test(message))) {
    return `TLS failed (${cause}); check security.protocol and the ssl lines in --kafka-config`;
  }
  const isUnreachable = layers.some((layer) =>
    /^E[A-Z_]+$/.test(codeOf(layer) ?? "") && codeOf(layer) !== "ECONNRESET"
  );
  return isUnreachable
    ? `no broker can be reached (${cause}); check the address, or allow more time with --retry`
    : `the broker did not answer (${cause}); if it needs TLS or a login, give --kafka-config`;
}
