// Several sources as one, for INPUTs of different kinds that are the parts of one input.

import { MAX_PARTS } from "../limits.ts";
import type { Part, Source } from "./parts.ts";

/** Plain data, which a checkpoint keeps. */
export interface JoinedState {
  members: unknown[];
  /** For each part, the index of the member that it came from. */
  owners: number[];
}

export class JoinedSource implements Source {
  readonly mostParts = MAX_PARTS;
  readonly grows: boolean;
  private readonly known: Part[] = [];
  private readonly owners: number[] = [];
  /** By member: how many of its parts are known. */
  private readonly taken: number[];

  constructor(private readonly members: readonly Source[], saved: JoinedState | undefined) {
    this.grows = members.some(({ grows }) => grows);
    this.taken = members.map(() => 0);
    for (const owner of saved?.owners ?? []) this.takeFrom(owner);
  }

  get parts(): readonly Part[] {
    for (const owner of this.members.keys()) while (this.takeFrom(owner));
    return this.known;
  }

  get failure(): unknown {
    return this.members.find(({ failure }) => failure !== undefined)?.failure;
  }

  save(): JoinedState {
    return { members: this.members.map((member) => member.save?.()), owners: this.owners };
  }

  close(): void {
    for (const member of this.members) member.close();
  }

  /** Says whether that member had a further part. */
  private takeFrom(owner: number): boolean {
    const part = this.members[owner]?.parts[this.taken[owner]!];
    if (part === undefined) return false;
    this.known.push(part);
    this.owners.push(owner);
    this.taken[owner]!++;
    return true;
  }
}
