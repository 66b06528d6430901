// The files that the browser loads. As text imports they need no build step, and travel with a bundle.

import dom from "./page/dom.js" with { type: "text" };
import graphStyle from "./page/graph.css" with { type: "text" };
import graph from "./page/graph.js" with { type: "text" };
import icon from "./page/icon.svg" with { type: "text" };
import index from "./page/index.html" with { type: "text" };
import job from "./page/job.js" with { type: "text" };
import main from "./page/main.js" with { type: "text" };
import pageStyle from "./page/page.css" with { type: "text" };
import scale from "./page/scale.js" with { type: "text" };
import timelineStyle from "./page/timeline.css" with { type: "text" };
import timeline from "./page/timeline.js" with { type: "text" };

export const PAGE_FILES: ReadonlyMap<string, { text: string; type: string }> = new Map([
  ["/", { text: index, type: "text/html" }],
  ["/icon.svg", { text: icon, type: "image/svg+xml" }],
  ["/page.css", { text: pageStyle, type: "text/css" }],
  ["/graph.css", { text: graphStyle, type: "text/css" }],
  ["/timeline.css", { text: timelineStyle, type: "text/css" }],
  ["/job.js", { text: job, type: "text/javascript" }],
  ["/main.js", { text: main, type: "text/javascript" }],
  ["/dom.js", { text: dom, type: "text/javascript" }],
  ["/graph.js", { text: graph, type: "text/javascript" }],
  ["/scale.js", { text: scale, type: "text/javascript" }],
  ["/timeline.js", { text: timeline, type: "text/javascript" }],
]);
