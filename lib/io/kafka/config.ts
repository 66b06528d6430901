// `--kafka-config FILE`: the lines of kcat's settings that say how to connect. No message here may show a value.

import { createPrivateKey } from "node:crypto";
import { UsageError } from "../../errors.ts";
import { failure } from "../failure.ts";

const PROTOCOLS = ["plaintext", "ssl", "sasl_plaintext", "sasl_ssl"] as const;
const MECHANISMS = ["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"] as const;
const KNOWN = new RegExp(
  String.raw`^(sasl\.(mechanisms?|username|password|jaas\.config)|` +
    String
      .raw`ssl\.((ca|certificate|key)\.(location|pem)|key\.password|endpoint\.identification\.algorithm))$`,
);

export interface Security {
  protocol: typeof PROTOCOLS[number];
  sasl?: { mechanism: typeof MECHANISMS[number]; username: string; password: string };
  /** `ca`, `cert` and `key` are PEM. */
  tls?: { ca?: string; cert?: string; key?: string; checksCertificate: boolean; checksHost: boolean };
}

export function readSecurity(path: string | undefined): Security {
  if (path === undefined) return { protocol: "plaintext" };
  const refusal = (cause: string): UsageError => new UsageError(`--kafka-config ${path}: ${cause}`);
  const settings = settingsIn(read(path), refusal);
  const protocol = PROTOCOLS.find((name) =>
    name === (settings.get("security.protocol")?.toLowerCase() ?? "plaintext")
  );
  if (protocol === undefined) throw refusal(`security.protocol must be one of ${PROTOCOLS.join(", ")}`);
  if (protocol === "plaintext" && settings.keys().some((name) => KNOWN.test(name))) {
    throw refusal("its sasl and ssl lines would have no effect; add security.protocol, such as sasl_ssl");
  }
  return {
    protocol,
    sasl: protocol.startsWith("sasl") ? loginOf(settings, refusal) : undefined,
    tls: protocol.endsWith("ssl") ? tlsOf(settings, refusal) : undefined,
  };
}

type Settings = Map<string, string>;
type Refusal = (cause: string) => UsageError;

/** Other lines, such as `bootstrap.servers`, are passed over, so that kcat's own file will do. */
function settingsIn(text: string, refusal: Refusal): Settings {
  const settings: Settings = new Map();
  for (const [index, line] of text.split(/\r\n?|\n/).map((line) => line.trim()).entries()) {
    if (line === "" || line.startsWith("#")) continue;
    const [, name, value] = /^([\w.]+)\s*=\s*(.*)$/.exec(line) ?? [];
    if (name === undefined) throw refusal(`line ${index + 1} is not NAME=VALUE; mend it, or put # before it`);
    if (/^(sasl|ssl)\./.test(name) && !KNOWN.test(name)) {
      throw refusal(`weir does not take ${name}; drop it, and give keys and certificates as PEM files`);
    }
    settings.set(name, value!);
  }
  return settings;
}

function loginOf(settings: Settings, refusal: Refusal): Security["sasl"] {
  const named = (settings.get("sasl.mechanisms") ?? settings.get("sasl.mechanism"))?.toUpperCase();
  const mechanism = MECHANISMS.find((name) => name === named);
  if (mechanism === undefined) throw refusal(`sasl.mechanisms must be one of ${MECHANISMS.join(", ")}`);
  const [username, password] = ["username", "password"].map((name) =>
    settings.get(`sasl.${name}`) ??
      new RegExp(`\\b${name}\\s*=\\s*(["'])(.*?)\\1`).exec(settings.get("sasl.jaas.config") ?? "")?.[2]
  );
  if (!username || !password) throw refusal("a login needs sasl.username and sasl.password; add them");
  return { mechanism, username, password };
}

function tlsOf(settings: Settings, refusal: Refusal): Security["tls"] {
  const [ca, cert, key] = ["ca", "certificate", "key"].map((name) => {
    const path = settings.get(`ssl.${name}.location`);
    const pem = path === undefined || path === "probe" ? settings.get(`ssl.${name}.pem`) : read(path);
    if (pem?.includes("-----BEGIN") === false) {
      throw refusal(`ssl.${name} is not PEM; convert it with openssl`);
    }
    return pem?.replaceAll("\\n", "\n");
  });
  let plainKey;
  try {
    const passphrase = settings.get("ssl.key.password");
    plainKey = key &&
      createPrivateKey({ key, passphrase }).export({ type: "pkcs8", format: "pem" }) as string;
  } catch {
    throw refusal("ssl.key cannot be read; check the file, and ssl.key.password");
  }
  return {
    ...{ ca, cert, key: plainKey },
    checksCertificate: settings.get("enable.ssl.certificate.verification") !== "false",
    checksHost: settings.get("ssl.endpoint.identification.algorithm") !== "none",
  };
}

function read(path: string): string {
  try {
    return Deno.readTextFileSync(path);
  } catch (thrown) {
    throw failure(path, "read", thrown);
  }
}
