// Opens a part of any kind as text that can be scanned.

import type { Part } from "../../io/parts.ts";
import type { InputSpec } from "../../job.ts";
import type { OpenedInput } from "./batch_reader.ts";
import type { MessagePosition, MessageText } from "./message_text.ts";

export interface OpenPart extends Disposable {
  /** The index of its input, and whether it is all of that. */
  input: number;
  isWhole: boolean;
  /** It has a `time` only if that is a field of the records. */
  spec: InputSpec;
  opened: OpenedInput;
  /** For a part of messages. It is also the `opened` text. */
  messages?: MessageText;
}

/** `offset` is where reading starts in the text, and `position` the message in which that lies. */
export async function openPart(
  owner: Pick<OpenPart, "input" | "isWhole">,
  part: Part,
  offset = 0,
  position?: MessagePosition,
): Promise<OpenPart> {
  const messages = part.kind === "messages"
    ? new (await import("./message_text.ts")).MessageText(part, position, offset)
    : undefined;
  const opened = part.kind === "messages" ? messages! : await part.open(offset);
  const spec = messages?.givesTimes ? { ...part.spec, time: undefined } : part.spec;
  return { ...owner, spec, opened, messages, [Symbol.dispose]: () => opened.close() };
}
