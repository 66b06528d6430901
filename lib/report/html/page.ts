// The report as one HTML page that needs nothing else. It has no date, so the same run gives the same bytes.

import { createHash } from "node:crypto";
import style from "./assets/report.css" with { type: "text" };
import script from "./assets/report.js" with { type: "text" };
import type { Findings } from "../findings.ts";
import { Markup, markup } from "../markup.ts";
import { SIGNATURES } from "../wording.ts";
import { inputs, method, parts, passes, setAside } from "./audit_trail.ts";
import { differences, matchesToReview } from "./lists.ts";
import { heading, summary } from "./summary.ts";
import { totals } from "./totals.ts";

/** A second guard behind the escaping: the page can load nothing, and run no script but its own. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; " +
  `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'`;

export function pageOf(findings: Findings): string {
  const { names, version } = findings;
  const signatures = SIGNATURES.map((label) => markup`<span>${label}</span><span>Date</span>`);
  const page = markup`
    <!DOCTYPE html>
    <html lang="en">
      <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="${POLICY}">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <link rel="icon" href="data:,">
        <title>Reconciliation of ${names[0]} against ${names[1]}</title>
        <style>${new Markup(style)}</style>
      </head>
      <body>
        ${heading(findings)}
        <main>
          ${[summary, totals].map((section) => section(findings))}
          <div class="signatures">${signatures}</div>
          ${[passes, inputs, method].map((section) => section(findings))}
          <div class="appendix">
            ${[setAside, differences, matchesToReview, parts].map((section) => section(findings))}
            <footer>Made by weir ${version}. Sums are exact decimals, and nothing is rounded.</footer>
          </div>
        </main>
        <script>${new Markup(script)}</script>
      </body>
    </html>
  `;
  return page.source.trimStart();
}
