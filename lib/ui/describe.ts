// A job's operator and sinks in a few words each.

import { type Bounds, spellBounds } from "../../ops/shared/bounds.ts";
import type { WindowSpec } from "../../ops/shared/windows.ts";
import { sinkName } from "../io/sink_name.ts";
import type { Job, SinkAddress } from "../job.ts";
import { formatDuration } from "../time/duration.ts";

export function commandOf({ operation: { kind }, inputs }: Job): string {
  if (kind === "split-by") return "split";
  return kind === "process" && inputs.length === 2 ? "connect" : kind;
}

export function windowOf({ operation }: Job): WindowSpec | undefined {
  return "window" in operation ? operation.window : undefined;
}

export function boundsOf({ operation }: Job): Bounds | undefined {
  return "bounds" in operation ? operation.bounds : undefined;
}

export function operatorSettings(job: Job): string[] {
  const { operation, inputs, order } = job;
  const [window, bounds] = [windowOf(job), boundsOf(job)];
  const keys = new Set(inputs.flatMap(({ key }) => key?.join(",") ?? []));
  return [
    keys.size > 0 && `key ${[...keys].join(" = ")}`,
    window && describeWindow(window),
    bounds && `between ${spellBounds(bounds).join(" and ")}`,
    "how" in operation && operation.how,
    "module" in operation && operation.module,
    "template" in operation && `to ${operation.template}`,
    order === "arrival" && "arrival order",
  ].filter((part) => typeof part === "string");
}

function describeWindow(window: WindowSpec): string {
  if (window.kind === "session") return `sessions with a gap of ${formatDuration(window.gap)}`;
  if (window.kind === "calendar") return `windows of ${window.months}mo`;
  const { size, slide } = window;
  return `windows of ${formatDuration(size)}${slide === size ? "" : ` every ${formatDuration(slide)}`}`;
}

/** What the job sends to this sink. Several flags may name the same one. */
export function sinkContent({ operation, output, late, bad }: Job, address: SinkAddress): string {
  const uses = [
    { to: output, name: "routes" in operation ? "records that no route takes" : "results" },
    ..."routes" in operation ? operation.routes.map(({ to, when }) => ({ to, name: when })) : [],
    ..."sides" in operation ? operation.sides : [],
    { to: late, name: "late records" },
    { to: bad, name: "bad records" },
  ];
  return uses.flatMap(({ to, name }) => to && sinkName(to) === sinkName(address) ? name : []).join(", ");
}
