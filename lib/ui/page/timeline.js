// Draws event time: a lane for each input, and below them the operator's, all on one axis.

import { colourOf, counted, element, inputName } from "./dom.js";

const MOST_SPAN_ROWS = 6;
/** Up to so many records in a lane have their times written beside them. */
const MOST_LABELLED = 12;
const LONGEST_KEY = 6;
/** What a character of a label takes, as a share of a narrow axis. */
const CHARACTER_WIDTH = 0.009;

export function timelineFigure(timeline, inputs) {
  const { axis, lanes, slowest, watermark, due, unit } = timeline;
  const scale = new Scale(axis);
  return element(
    "figure.timeline",
    {},
    element(
      "div.lanes",
      {},
      element(
        "div.guides",
        {},
        scale.at("div.least", watermark),
        axis.ticks.map((tick) => scale.at("div.grid", tick)),
        due && scale.at("div.due", due),
      ),
      lanes.map((lane, index) =>
        row(
          `input.${colourOf(index)}`,
          [inputName(inputs[index], index), inputNote(inputs[index], index === slowest)],
          inputTrack(lane, scale),
        )
      ),
      row("operator", [element("b", {}, "operator"), operatorNote(inputs)], operatorTrack(timeline, scale)),
      row(
        "axis",
        element("small", {}, unit),
        axis.ticks.map((tick) => scale.at("span", tick, tick.label)),
      ),
    ),
    legend(timeline),
  );
}

class Scale {
  constructor({ from, to }) {
    this.share = (time) => Math.max(0, Math.min(1, (time - from) / (to - from)));
  }

  at(tag, { time, title }, ...children) {
    return element(tag, { style: `left: ${100 * this.share(time)}%`, title }, children);
  }

  between(tag, start, end, { title }, ...children) {
    const [left, right] = [100 * this.share(start), 100 * this.share(end)];
    return element(tag, { style: `left: ${left}%; width: ${right - left}%`, title }, children);
  }

  /** A label stands on the side of its mark where there is room. */
  side({ time }) {
    return this.share(time) > 0.75 ? "before" : "after";
  }

  /** A label that is centred on its mark would be cut off near an edge. */
  edge({ time }) {
    return this.share(time) > 0.93 ? "at-end" : this.share(time) < 0.04 ? "at-start" : "";
  }
}

function row(classes, heading, track) {
  return element(
    `div.lane.${classes}`,
    {},
    element("div.heading", {}, heading),
    element("div.track", {}, track),
  );
}

function inputNote({ state }, isSlowest) {
  if (isSlowest) return element("span.badge.slowest", {}, "holds time back");
  return state !== "active" && element("small", {}, `${state}: does not count`);
}

function operatorNote(inputs) {
  return inputs.length > 1 && element("small", {}, "takes the least watermark");
}

function watermarkMarks(watermark, scale) {
  const label = watermark.label === "−∞" ? "no watermark yet" : `watermark ${watermark.label}`;
  return [
    scale.between("div.past", -Infinity, watermark.time, {}),
    scale.at(`div.watermark.${scale.side(watermark)}`, watermark, caption(label)),
  ];
}

function inputTrack({ watermark, allowance, needed, records }, scale) {
  const wanted = needed && { time: needed.time, label: `needs ${needed.label}`, state: "needed" };
  const dots = [...records.map(dotOf), wanted].filter(Boolean);
  const labelled = withRoomForLabels(dots, scale);
  return [
    watermarkMarks(watermark, scale),
    allowance && scale.between("div.allowance", watermark.time, allowance.time, {}, caption(allowance.label)),
    dots.map((dot) =>
      scale.at(`div.record.${dot.state}.${scale.edge(dot)}`, dot, labelled.has(dot) && caption(dot.label))
    ),
  ];
}

function dotOf({ time, label, state, key, text }) {
  const owner = key?.length <= LONGEST_KEY && `${key}:`;
  const words = [owner, label, state === "late" && "late"].filter(Boolean).join(" ");
  return { time, state, label: words, title: `${words}\n${text}` };
}

/** The last dots get their labels first. */
function withRoomForLabels(dots, scale) {
  const reach = ({ label }) => (label.length + 2) * CHARACTER_WIDTH / 2;
  const labelled = new Set();
  for (const dot of dots.slice(-MOST_LABELLED).reverse()) {
    const isClearOf = (other) =>
      Math.abs(scale.share(other.time) - scale.share(dot.time)) > reach(other) + reach(dot);
    if ([...labelled].every(isClearOf)) labelled.add(dot);
  }
  return labelled;
}

function operatorTrack({ watermark, due, spans, isSample, axis }, scale) {
  const rows = inRows(spans.filter(({ start, end }) => end > axis.from && start < axis.to));
  return [
    watermarkMarks(watermark, scale),
    due && arrow(watermark, due, scale),
    rows.map((row) => element("div.spans", {}, row.map((span) => spanBox(span, isSample, scale)))),
  ];
}

function arrow(watermark, due, scale) {
  const place = scale.side(due) === "after"
    ? "after"
    : scale.share(watermark.time) > 0.25
    ? "before"
    : "inside";
  return scale.between(
    `div.to-go.${place}`,
    watermark.time,
    due.time,
    {},
    caption(`must reach ${due.label}`),
  );
}

function spanBox({ kind, state, start, end, count, key }, isSample, scale) {
  const over = kind === "interval" ? "closed" : "fired";
  const title = [
    `${key === undefined ? "" : `${key}: `}${state === "fired" ? over : "open"} ${kind}`,
    !isSample && kind !== "interval" && counted(count, "record"),
  ].filter(Boolean).join(", ");
  const cuts = [scale.share(start) === 0 ? "cut-start" : "", scale.share(end) === 1 ? "cut-end" : ""];
  return scale.between(`div.span.${state}.${cuts.join(".")}`, start, end, { title }, caption(title));
}

function caption(text) {
  return element("span", {}, text);
}

/** Spans that overlap go below one another. Those that have fired are the first to be left out. */
function inRows(spans) {
  const rows = [];
  const fired = spans.filter(({ state }) => state === "fired").reverse();
  for (const span of [...spans.filter(({ state }) => state !== "fired"), ...fired]) {
    const free = rows.find((row) => row.every(({ start, end }) => end <= span.start || start >= span.end));
    if (free) free.push(span);
    else if (rows.length < MOST_SPAN_ROWS) rows.push([span]);
  }
  return rows;
}

function legend({ isSample }) {
  const entry = (tag, text) => element("span", {}, element(tag, {}), text);
  return element(
    "figcaption",
    {},
    entry("i.record.waiting", "waiting"),
    entry("i.record.passed", "done with"),
    entry("i.record.late", "late"),
    entry("i.record.needed", "would be enough"),
    entry("i.past", "behind the watermark: nothing more is expected here"),
    isSample && element("span", {}, "Only some of the latest records are drawn."),
  );
}
