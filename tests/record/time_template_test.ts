import assert from "node:assert/strict";
import { templateOf } from "../../lib/record/scan/time_template.ts";
import { TimeReader } from "../../lib/time/parse_time.ts";

function hasTemplate(text, settings = {}) {
  const reader = new TimeReader({ ...settings, askAbout: "ts" });
  reader.fromString(text);
  return templateOf(text, { ...settings, askAbout: "ts" }, reader.state) !== undefined;
}

Deno.test("the usual times of logs and exports get a template", () => {
  const usual = [
    ...["24.03.2024 09:30", "3/24/2024 9:30:00 PM", "24/Mar/2024:09:30:00 +0100", "Mar 4, 2024", "20240324"],
    ...["2024-03-24 09:30:00,123", "2024-03-24T09:30:00.123456789+0100", "2024-03-24 09:30:00 +0100 CET"],
    ...["2024-03-24 09:30:00 UTC", "2024/03/24 09:30:00.5", "2024-03-24 09:30:00.123+00"],
  ];
  assert.deepEqual(usual.filter((text) => !hasTemplate(text)), []);
});

Deno.test("a time gets no template if others like it may have another offset or meaning", () => {
  assert.ok(!hasTemplate("2024-01-24 09:30:00 CST", { zone: "America/Chicago" }));
  assert.ok(!hasTemplate("2024-03-24T09:30:00[Europe/Berlin]"));
  assert.ok(!hasTemplate("2024-03-24 09:30Z", { format: "%Y-%m-%d %H:%MZ", zone: "Europe/Berlin" }));
  assert.ok(!hasTemplate("2024-03-04", { format: "%Y-%d-%m" }));
  assert.ok(!hasTemplate("171127260000"));
});
