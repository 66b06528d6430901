// The copies that npm installed of the libraries that read workbooks, for the reason given in moment-timezone.js.

import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

export const { zipSync } = require("fflate");
export const { readSheet, SheetNotFoundError } = require("read-excel-file/universal");
