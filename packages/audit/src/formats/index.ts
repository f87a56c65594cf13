import { renderJson } from "./json.js";
import { renderText } from "./text.js";
import type { View } from "./view.js";

export { badge } from "./badge.js";
export { plain } from "./plain.js";
export type { View } from "./view.js";

/**
 * Writes a report out. The result ends in a newline.
 *
 * @example
 * process.stdout.write(await render("text", { report, title: "shop", colour: false, width: 80 }));
 */
export async function render(
  format: "text" | "json" | "sarif" | "html",
  view: View,
): Promise<string> {
  switch (format) {
    case "text":
      return renderText(view);
    case "json":
      return renderJson(view.report);
    // These two load node:crypto, which the usual run has no need to wait for.
    case "sarif":
      return (await import("./sarif.js")).renderSarif(view);
    case "html":
      return (await import("./html.js")).renderHtml(view);
    default:
      throw new TypeError(`format must be text, json, sarif or html, not ${String(format)}`);
  }
}
