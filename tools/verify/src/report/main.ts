import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { parseArgs } from "node:util";
import { findLayout } from "../index.js";
import { buildPage } from "./page/page.js";

try {
  const { values } = parseArgs({ options: { picture: { type: "boolean" } } });
  const layout = findLayout();
  const report = join(layout.build, "report", "index.html");
  // An old page must not outlive a build that fails.
  rmSync(report, { force: true });
  const { html, missing } = buildPage(layout);
  mkdirSync(dirname(report), { recursive: true });
  writeFileSync(report, html);
  console.log(`Wrote ${relative(".", report)}`);
  if (missing > 0)
    console.log(`${missing} checks have no complete result. Run npm run verify first.`);
  if (values.picture) {
    if (missing > 0) throw new Error("--picture needs the results of a complete run");
    const picture = join(layout.root, "docs", "report.png");
    const { takePicture } = await import("./picture.js");
    await takePicture(report, picture);
    console.log(`Wrote ${relative(".", picture)}`);
  }
} catch (error) {
  console.error(`report: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
}
