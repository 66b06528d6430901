// A job on which weir is compared with DuckDB. To add one, give weir's arguments and a query for the same lines.

import type { Dataset } from "../generate.ts";

export interface Job {
  title: string;
  inputs: Dataset[];
  /** weir's arguments, but for the inputs. One that holds blanks stands in single quotes. */
  weir: string;
  sql: string;
  /** DuckDB's settings, and whether it writes its columns as CSV with a header. */
  duckDb?: { memory?: string; writesCsv?: true };
  /** Set where the same bytes would cost DuckDB more work. Only the number of lines must then agree. */
  countOnly?: true;
}
