// The table of log formats, in the order in which detection tries them.

import * as clf from "./clf.ts";
import type { LogFormat } from "./log_decoder.ts";
import * as logfmt from "./logfmt.ts";
import * as syslog from "./syslog.ts";
import * as w3c from "./w3c.ts";
import * as zeek from "./zeek.ts";

export const LOGS: Record<string, LogFormat> = { zeek, w3c, syslog, clf, logfmt };
