// A web server's requests, as its access log and as its application's logfmt.

import { type Dataset, dice } from "../generate.ts";
import { FIRST_TIME, isoTime } from "./spelling.ts";

const ROWS = 1_000_000;
const SPACING = 40;
const STATUSES = [200, 200, 200, 200, 304, 404, 500, 503];
const AGENTS = ["curl/8.5.0", "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0"];

const client = dice("client");
const page = dice("page");
const status = dice("status");
const size = dice("size");
const agent = dice("agent");
const took = dice("took");

const timeOf = (row: number): number => FIRST_TIME + row * SPACING;
const pathOf = (row: number): string => `/shelf/${page.below(row, 300)}`;

function apacheTime(time: number): string {
  const [, day, month, year, clock] = new Date(time).toUTCString().split(" ");
  return `${day}/${month}/${year}:${clock} +0000`;
}

export const ACCESS_LOG: Dataset = {
  file: "access.log",
  rows: ROWS,
  line: (row) =>
    `192.0.2.${client.below(row, 250)} - - [${apacheTime(timeOf(row))}] "GET ${pathOf(row)} HTTP/1.1" ` +
    `${status.pick(row, STATUSES)} ${size.below(row, 90_000)} "-" "${agent.pick(row, AGENTS)}"`,
};

export const LOGFMT: Dataset = {
  file: "app.log",
  rows: ROWS,
  line: (row) =>
    `ts=${isoTime(timeOf(row))} level=info path=${pathOf(row)} ms=${took.below(row, 2000)} msg="page served"`,
};
