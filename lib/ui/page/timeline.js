// Draws event time: a lane for each input, and below them the operator's, all on one axis.

import { colourOf, counted, element, inputName } from "./dom.js";
import { Scale, widthOf } from "./scale.js";

const MOST_SPAN_ROWS = 6;
/** So many of a lane's last records have labels, if there is room. */
const MOST_LABELLED = 12;
const LONGEST_KEY = 6;
/** In pixels. */
const ARROW_ENDS = 24;

/** `width` is that of a track, in pixels. */
export function timelineFigure(timeline, inputs, width) {
  const { axis, lanes, slowest, watermark, due, unit } = timeline;
  const scale = new Scale(axis, width);
  return element(
    timeline.isSample ? "figure.timeline.busy" : "figure.timeline",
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
        [...scale.withRoom(axis.ticks)].map((tick) => scale.at("div", tick, scale.centred(tick))),
      ),
    ),
    legend(timeline),
  );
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
    scale.at(`div.watermark.${scale.sideFor(watermark, label)}`, watermark, caption(label)),
  ];
}

function inputTrack({ watermark, allowance, needed, records }, scale) {
  const wanted = needed && { time: needed.time, label: `needs ${needed.label}`, state: "needed" };
  const dots = [...records.map(dotOf), wanted].filter(Boolean);
  const labelled = scale.withRoom(dots.slice(-MOST_LABELLED).reverse());
  return [
    watermarkMarks(watermark, scale),
    allowance && scale.between("div.allowance", watermark.time, allowance.time, {}, caption(allowance.label)),
    dots.map((dot) => scale.at(`div.record.${dot.state}`, dot, labelled.has(dot) && scale.centred(dot))),
  ];
}

function dotOf({ time, label, state, key, text }) {
  const owner = key?.length <= LONGEST_KEY && `${key}:`;
  const words = [owner, label, state === "late" && "late"].filter(Boolean).join(" ");
  return { time, state, label: words, title: `${words}\n${text}` };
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
  const label = `must reach ${due.label}`;
  const fitsInside = scale.x(due) - scale.x(watermark) > widthOf(label) + ARROW_ENDS;
  const place = fitsInside ? "inside" : scale.sideFor(due, label);
  return scale.between(`div.to-go.${place}`, watermark.time, due.time, {}, caption(label));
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
