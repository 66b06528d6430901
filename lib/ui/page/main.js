// Lays out the page.

import { element, inputName, update } from "./dom.js";
import { graph } from "./graph.js";
import { isRunning, watchJob } from "./job.js";
import { timelineFigure } from "./timeline.js";

/** A view this old no longer passes for the job's present state. */
const STALE_SECONDS = 3;
const MOST_REASONS = 4;

const job = watchJob(() => show(keptHeight));
addEventListener("resize", () => show(() => undefined));
setInterval(() => job.view && update(document.querySelector("header"), header()), 1000);

function show(heightOf) {
  if (job.view === undefined) return;
  const width = trackWidth();
  update(document.querySelector("main"), pageOf(job.view, heightOf));
  // Labels were placed for a guessed width if there was no track to measure.
  if (trackWidth() !== width) update(document.querySelector("main"), pageOf(job.view, heightOf));
}

function trackWidth() {
  return document.querySelector(".track")?.clientWidth ?? innerWidth;
}

/** A panel that has once needed more room keeps it, so that those below it do not move up and down. */
function keptHeight(id) {
  const shown = document.getElementById(id);
  return shown ? `min-height: ${shown.getBoundingClientRect().height}px` : undefined;
}

function pageOf({ status, settings, explanation, timeline, badRecords, warnings }, heightOf) {
  const panel = (id, content) => element("div", { id, style: heightOf(id) }, content);
  return element(
    "main",
    { class: status.state === "failed" ? "failed" : undefined },
    header(),
    section(
      timeline ? "Event time" : "State",
      panel("explanation", sentences(explanation, status)),
      timeline && panel("timeline", timelineFigure(timeline, status.inputs, trackWidth())),
    ),
    section("Job", panel("graph", graph(status, settings, timeline))),
    warnings.length > 0 && section("Messages", lines("warnings", warnings)),
    status.sinks.map(({ name, takes, latest }, index) =>
      (index === 0 || latest.length > 0) &&
      section(`Latest lines on ${name} (${takes})`, panel(`sink-${index}`, lines("results", latest)))
    ),
    setAside(status, timeline, badRecords),
  );
}

function header() {
  const { view, view: { status }, isAnswering, askedAt } = job;
  const seconds = Math.floor((Date.now() - askedAt) / 1000);
  const state = isAnswering || !isRunning(view) ? status.state : "not answering";
  const isLive = isAnswering && isRunning(view) && seconds < STALE_SECONDS;
  document.title = `weir ${status.command}: ${state}`;
  return element(
    "header",
    {},
    element("h1", {}, `weir ${status.command}`),
    element(`span.badge.${isLive ? "live" : state === "failed" ? "alarm" : "over"}`, { id: "state" }, state),
    element("small", { id: "age" }, `as of ${age(seconds)}`),
    element("nav", {}, ["status.json", "metrics"].map((href) => element("a", { href }, href))),
  );
}

function age(seconds) {
  if (seconds < 2) return "now";
  return seconds < 120 ? `${seconds} s ago` : `${Math.floor(seconds / 60)} min ago`;
}

function section(title, ...content) {
  return element("section", {}, element("h2", {}, title), content);
}

function sentences({ headline, rule, reasons, remedy }, { inputs }) {
  return [
    element("p.headline", {}, headline),
    rule && element("p", {}, rule),
    reasons.slice(0, MOST_REASONS).map(({ input, text }) =>
      element("p", {}, inputName(inputs[input], input), " ", text)
    ),
    remedy && element("p.quiet", {}, remedy),
  ];
}

function setAside({ inputs }, timeline, badRecords) {
  const late = (timeline?.lanes ?? []).flatMap(({ records }, index) =>
    records.filter(({ state }) => state === "late").slice(-5).map(({ whyLate, text }) => [
      inputName(inputs[index], index),
      ` ${whyLate}: ${text}`,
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
