// What `--report` needs of a run, besides its counts.

export interface ResultRecorder {
  /** Before any sink is opened. A run that resumes gives what its checkpoint has of `state`. */
  begin(saved: { recorded?: unknown } | undefined): void;
  /** Each main result in order, before `--where` and `--select`. The bytes are only lent. */
  result(bytes: Uint8Array, start: number): void;
  /** Plain data, which a checkpoint keeps. */
  state(): unknown;
}
