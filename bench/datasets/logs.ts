// The merged log of several services. Its lines differ in their members, in the order of those, and in their escapes.

import { type Dataset, dice, scramble } from "../generate.ts";
import { FIRST_TIME, isoTime } from "./spelling.ts";

const SPACING = 20;
const DISORDER = 2000;

const SERVICES = ["gateway", "cart", "search", "billing", "mailer", "accounts", "stock", "images"];
const ROUTES = ["/", "/cart", "/search", "/items/:id", "/login", "/checkout"];
const STATUSES = [200, 200, 200, 200, 204, 302, 404, 500];
/** As they stand in JSON. */
const MESSAGES = [
  "cache warmed",
  String.raw`retrying \"sync\" after a timeout`,
  String.raw`cannot open C:\\spool\\next.tmp`,
  String.raw`mail to Ren\u00e9e deferred`,
  "queue drained → idle",
];
const STACK = String.raw`Error: socket closed\n\tat read (net.js:41:7)\n\tat poll (pool.js:118:3)`;

const kind = dice("kind");
const service = dice("service");
const route = dice("route");
const status = dice("status");
const size = dice("size");
const user = dice("user");
const signedIn = dice("signed in");
const message = dice("message");
const disorder = dice("disorder");

const timeOf = (row: number): number => FIRST_TIME + row * SPACING;

function logLine(row: number): string {
  const time = `"time":"${isoTime(timeOf(row))}"`;
  const source = `"service":"${service.pick(row, SERVICES)}"`;
  const trace = `"trace":"${scramble(row >> 2).toString(16)}"`;
  const text = `"msg":"${message.pick(row, MESSAGES)}"`;
  const who = signedIn.below(row, 10) < 7
    ? `,"user":{"id":"u${user.below(row, 200_000)}","roles":["buyer"]}`
    : "";
  const share = kind.below(row, 100);
  if (share < 60) {
    const http = `"route":"${route.pick(row, ROUTES)}","status":${status.pick(row, STATUSES)},` +
      `"bytes":${size.below(row, 90_000)}`;
    return `{${time},"level":"info",${source},${trace},"http":{${http}}${who}}`;
  }
  if (share < 80) return `{"level":"debug",${time},${text},${source}}`;
  if (share < 95) return `{${time},"level":"warn",${source}${who},${text},"attempt":${row % 5},"cause":null}`;
  return `{${source},${trace},"error":{"stack":"${STACK}","fatal":false},"level":"error",${time}${who}}`;
}

export const LOG: Dataset = {
  file: "log.ndjson",
  rows: 1_500_000,
  place: (row) => timeOf(row) + disorder.below(row, DISORDER),
  line: logLine,
};
