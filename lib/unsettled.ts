// Some values can be read in two ways, such as 03/04/2024 and "1.234", and only other rows tell which.

/** What a reader of values would like to know about all the values of its field. */
export interface Question {
  readonly field: string;
  /** Takes the field's strings in input order, and says whether this one has settled the question. */
  consider(text: string): boolean;
  /** It is about the order of the records that are read, so those that a filter drops are not shown afterwards. */
  readonly concernsOrder?: true;
  /** Called in the end if none has. Gives a warning, if one is due. */
  leaveOpen?(table: { delimiter?: string }): string | undefined;
}

/**
 * Asks the runtime to look ahead in the input, and then to offer the same record again. Nothing has been
 * learnt from that record yet. A reader throws it once at most, and only if it was told that it may.
 */
export class Unsettled extends Error {
  override name = "Unsettled";

  constructor(readonly question: Question) {
    super(`the values of ${JSON.stringify(question.field)} can be read in two ways`);
  }
}

/** Looks ahead in values that are all at hand. */
export function answerFrom(
  question: Question,
  records: readonly unknown[],
  get: (record: unknown) => unknown,
): void {
  records.some((record) => {
    const value = get(record);
    return typeof value === "string" && question.consider(value);
  });
}
