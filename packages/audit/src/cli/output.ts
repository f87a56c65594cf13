import { mkdir, writeFile } from "node:fs/promises";
import { dirname, extname } from "node:path";
import { InputError, messageOf } from "../config/input-error.js";
import { render } from "../formats/index.js";
import type { Report, Risk } from "../types.js";
import { REPORT_FORMATS, type Call } from "./flags.js";
import { print, tell, wantsColour } from "./terminal.js";

/** From --format, or else from the ending of --output, or else the first. */
export function formatOf<Name extends string>(call: Call, names: readonly [Name, ...Name[]]): Name {
  const ending = extname(call.text("output") ?? "").slice(1);
  return call.choice("format", names) ?? names.find((name) => name === ending) ?? names[0];
}

export async function emit(call: Call, text: string): Promise<void> {
  const whole = text === "" || text.endsWith("\n") ? text : `${text}\n`;
  const file = call.text("output");
  if (file === undefined) return print(whole);
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, whole);
  } catch (error) {
    throw new InputError(`Cannot write ${file}: ${messageOf(error)}`);
  }
}

export interface Page {
  readonly report: Report;
  readonly title: string;
  readonly directory?: string;
  readonly notes: readonly string[];
  readonly threshold?: Risk | undefined;
}

export function renderPage(call: Call, page: Page): Promise<string> {
  const toScreen = !call.has("output");
  return render(formatOf(call, REPORT_FORMATS), {
    ...page,
    warn: (warning) => void tell([warning]),
    colour: toScreen && wantsColour(),
    width: (toScreen && process.stdout.columns) || 100,
    quiet: call.has("quiet"),
    all: call.has("all"),
  });
}

export async function show(call: Call, page: Page): Promise<void> {
  await emit(call, await renderPage(call, page));
  if (formatOf(call, REPORT_FORMATS) !== "text" && !call.has("quiet")) await tell(page.notes);
}
