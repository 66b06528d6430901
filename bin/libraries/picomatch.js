import { require } from "./require.js";

export default require("picomatch/posix.js");
