// The release that `weir --version` names.

export const VERSION = "0.1.0";
