// Draws the job as a graph: its inputs, its operator and its sinks, each with its figures.

import { colourOf, counted, element, inputName } from "./dom.js";

const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

export function graph(status, settings, timeline) {
  const { inputs, sinks } = status;
  return element(
    "div.graph",
    {},
    element("div.nodes", {}, inputs.map((input, index) => inputNode(input, index, timeline?.lanes[index]))),
    edges(inputs.map((_, index) => [middleOf(index, inputs.length), 50])),
    element("div.nodes", {}, operatorNode(status, settings, timeline)),
    edges(sinks.map((_, index) => [50, middleOf(index, sinks.length)])),
    element("div.nodes", {}, sinks.map(sinkNode)),
  );
}

/** The rows of a column are equally high, so this is a percentage of its height. */
function middleOf(index, count) {
  return 100 * (index + 0.5) / count;
}

function edges(heights) {
  const paths = heights.map(([from, to]) =>
    element("path", { d: `M0 ${from} C50 ${from} 50 ${to} 100 ${to}` })
  );
  return element(
    "div.edges",
    {},
    element("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none" }, paths),
  );
}

function node(classes, title, note, figures) {
  return element(
    `div.node.${classes}`,
    {},
    element("h3", {}, title, element("small", {}, note)),
    element(
      "dl",
      {},
      figures.filter(Boolean).map(([name, value, isAlarming]) =>
        element(
          isAlarming ? "div.alarm" : "div",
          {},
          element("dt", {}, name),
          element("dd", { title: value }, value),
        )
      ),
    ),
  );
}

function inputNode(input, index, lane) {
  const count = (name) => input[name].toLocaleString("en");
  return node(colourOf(index), inputName(input, index), stateOf(input), [
    ["records", count("records")],
    ["per second", COMPACT.format(input.records_per_second)],
    lane && ["watermark", lane.watermark.label],
    ["late", count("late"), input.late > 0],
    ["bad", count("bad"), input.bad > 0],
    ...["keyless", "filtered", "skipped"].map((name) => input[name] > 0 && [name, count(name)]),
  ]);
}

function stateOf({ state, connections }) {
  if (state === "ended" || connections === null) return state;
  return `${state}, ${connections === 0 ? "not connected" : counted(connections, "connection")}`;
}

function operatorNode({ command, held, results, tally = {}, checkpoints, held_back_by }, settings, timeline) {
  const lastSaved = checkpoints?.last_at &&
    `, last at ${new Date(checkpoints.last_at).toLocaleTimeString("en-GB")}`;
  return node("operator", element("b", {}, command), settings.join(", "), [
    timeline && ["watermark", timeline.watermark.label],
    timeline?.lanes.length > 1 && ["held back by", held_back_by ?? "–"],
    ["held", counted(held.records, "record")],
    ["in memory", size(held.bytes)],
    ["spilled", size(held.spilled_bytes)],
    ["results", results.toLocaleString("en")],
    ...Object.entries(tally).map(([status, count]) => [status, count.toLocaleString("en")]),
    ["checkpoints", checkpoints ? `${checkpoints.count}${lastSaved || ""}` : "off"],
  ]);
}

function sinkNode({ name, takes, bytes, blocked }) {
  return node("sink", element("b.name", { title: name }, name), takes, [
    ["written", size(bytes)],
    blocked && ["state", "blocked", true],
  ]);
}

function size(bytes) {
  const power = Math.max(0, Math.min(4, Math.floor(Math.log2(bytes) / 10)));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${["B", "KB", "MB", "GB", "TB"][power]}`;
}
