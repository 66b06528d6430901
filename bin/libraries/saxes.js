import { require } from "./require.js";

export const { SaxesParser } = require("saxes");
