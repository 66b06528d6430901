import { require } from "./require.js";

export const { parse } = require("acorn");
