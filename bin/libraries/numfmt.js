import { require } from "./require.js";

export const { getFormatFromId, isValidFormat, tokenize } = require("numfmt");
