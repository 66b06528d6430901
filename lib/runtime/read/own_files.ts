// The files that a run writes, which are never among the parts of its inputs.

import {
  descriptorIdentity,
  fileIdentity,
  findFile,
  identityOf,
  placeIdentity,
} from "../../io/files/identity.ts";
import type { ListedFile } from "../../io/files/listing.ts";
import { type Job, sinksOf } from "../../job.ts";

export class OwnFiles {
  private readonly paths: string[];
  /** Of the places in the checkpoint's folder, and of the files of `split --by`. */
  private readonly places: RegExp[] = [];

  private constructor(job: Job, private readonly streams: (string | undefined)[]) {
    const { operation, settings: { statsPath, reportPaths, checkpoint } } = job;
    const sinks = sinksOf(job).map((sink) => sink.kind === "path" ? sink.path : undefined);
    this.paths = [...sinks, statsPath, reportPaths].flat().filter((path) => path !== undefined);
    if (checkpoint) this.places.push(new RegExp(`^${RegExp.escape(placeIdentity(checkpoint.dir))}/`));
    if ("template" in operation) {
      const pieces = placeIdentity(operation.template).split("{}").map((piece) => RegExp.escape(piece));
      this.places.push(new RegExp(`^${pieces.join("[^/]+")}$`));
    }
  }

  static async of(job: Job): Promise<OwnFiles> {
    return new OwnFiles(job, [await descriptorIdentity(1), await descriptorIdentity(2)]);
  }

  /** Gives a test that is good for one listing, as the sinks' files are made only when the run starts. */
  lookUp(): (file: ListedFile) => boolean {
    const identities = [...this.streams, ...this.paths.map(fileIdentity)].filter((each) =>
      each !== undefined
    );
    const files = new Map(identities.map((each) => [each, true]));
    return ({ path, info }) => {
      if (findFile(files, identityOf(info, path))) return true;
      const place = this.places.length > 0 ? placeIdentity(path) : "";
      return this.places.some((pattern) => pattern.test(place));
    };
  }
}
