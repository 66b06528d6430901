// The copy of Papa Parse that npm installed. For an `npm:` import Deno would download its own at the first run.

import { createRequire } from "node:module";

export default createRequire(import.meta.url)("papaparse");
