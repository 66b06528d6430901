import { require } from "./require.js";

export default require("moment-timezone");
