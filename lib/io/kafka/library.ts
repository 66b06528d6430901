// The client library. It gives weir connections, TLS, logins and the protocol's messages.

import process from "node:process";

// One of its dependencies lists the environment as it loads, which weir has no permission to do.
const { env } = process;
process.env = {};
export const kafka = await import("npm:@platformatic/kafka@2.15.0").finally(() => void (process.env = env));

export type { Connection, ConnectionOptions, ConnectionPool, Reader } from "npm:@platformatic/kafka@2.15.0";
