// Listens to the job, and lays out the page.

import { element, inputName, update } from "./dom.js";
import { graph } from "./graph.js";
import { timelineFigure } from "./timeline.js";

const RUNNING = ["starting", "first pass", "running"];

let view;
let isConnected = true;

// It dials again by itself, so the page also picks up the next job on this port.
const events = new EventSource("events");
events.onmessage = ({ data }) => {
  view = JSON.parse(data);
  isConnected = true;
  show();
};
events.onerror = () => {
  isConnected = false;
  show();
};
addEventListener("resize", show);

function show() {
  if (view === undefined) return;
  const width = trackWidth();
  update(document.querySelector("main"), pageOf(view));
  // Labels were placed for a guessed width if there was no track to measure.
  if (trackWidth() !== width) update(document.querySelector("main"), pageOf(view));
}

function trackWidth() {
  return document.querySelector(".track")?.clientWidth ?? innerWidth;
}

function pageOf({ status, settings, timeline, badRecords }) {
  const state = isConnected || !RUNNING.includes(status.state) ? status.state : "not answering";
  document.title = `weir ${status.command}: ${state}`;
  return element(
    "main",
    {},
    element(
      "header",
      {},
      element("h1", {}, `weir ${status.command}`),
      element(`span.badge.${RUNNING.includes(state) ? "live" : "over"}`, { id: "state" }, state),
      element("nav", {}, ["status.json", "metrics"].map((href) => element("a", { href }, href))),
    ),
    section("Event time", timeline ? eventTime(timeline, status) : untimed(state)),
    section("Job", graph(status, settings, timeline)),
    status.sinks.filter(({ latest }, index) => index === 0 || latest.length > 0).map((
      { name, takes, latest },
    ) => section(`Latest lines on ${name} (${takes})`, lines("results", latest))),
    setAside(status, timeline, badRecords),
  );
}

function section(title, ...content) {
  return element("section", {}, element("h2", {}, title), content);
}

function eventTime(timeline, { inputs }) {
  const { headline, rule, reasons, remedy } = timeline.explanation;
  return [
    element(
      "div",
      { id: "explanation" },
      element("p.headline", {}, headline),
      rule && element("p", {}, rule),
      reasons.slice(0, 4).map(({ input, text }) =>
        element("p", {}, inputName(inputs[input], input), " ", text)
      ),
    ),
    timeline.axis && timelineFigure(timeline, inputs, trackWidth()),
    remedy && element("p.quiet.remedy", {}, remedy),
  ];
}

function untimed(state) {
  const text = state === "starting"
    ? "The inputs and sinks are being opened."
    : "This job does not use event time, so it has no watermarks. --time FIELD gives it some.";
  return element("p.quiet", {}, text);
}

function setAside({ inputs }, timeline, badRecords) {
  const late = (timeline?.lanes ?? []).flatMap(({ records }, index) =>
    records.filter(({ state }) => state === "late").slice(-5).map(({ label, lateAgainst, text }) => [
      inputName(inputs[index], index),
      ` ${label} is not after the watermark ${lateAgainst}: ${text}`,
    ])
  );
  return [
    late.length > 0 && section("Latest late records", lines("late", late)),
    badRecords.length > 0 && section("Latest bad records", lines("bad", badRecords)),
  ];
}

function lines(kind, items) {
  if (items.length === 0) return element("p.quiet", {}, "Nothing yet.");
  return element(`ol.lines.${kind}`, {}, items.map((item) => element("li", {}, item)));
}
