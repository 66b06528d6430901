// The copy of the zone rules that npm installed. For an `npm:` import Deno would download its own at the first run.

import { createRequire } from "node:module";

export default createRequire(import.meta.url)("moment-timezone");
