import { require } from "./require.js";

export const { expand } = require("brace-expansion");
