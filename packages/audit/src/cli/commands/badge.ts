import { badge } from "../../formats/index.js";
import { BADGE_FORMATS, type Call } from "../flags.js";
import { emit, formatOf } from "../output.js";
import { requireDirectory, survey } from "../survey.js";

export async function run(call: Call): Promise<[]> {
  const format = formatOf(call, BADGE_FORMATS);
  const { raw } = await survey(call, requireDirectory(call.operands[0]));
  // A badge tells others what the code can do, which an allow rule does not change.
  await emit(call, badge(raw, format));
  return [];
}
