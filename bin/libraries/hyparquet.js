import { require } from "./require.js";

export const { parquetMetadata, parquetRead, parquetSchema, snappyUncompress } = require("hyparquet");
