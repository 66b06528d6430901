// Each file here gives the copy of a library that npm installed. For an `npm:` import Deno would download its own.

import { createRequire } from "node:module";

export const require = createRequire(import.meta.url);
