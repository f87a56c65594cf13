// The rules are functions of text, so those of every system can be asked on any.
import type { Driver } from "@capward/conformance";
import { linuxRules, macRules, windowsRules } from "@capward/std/internal";
import { entry } from "../../core/drivers/shared/table.js";

const rulesOf = (system: string): typeof linuxRules =>
  entry({ linux: linuxRules, mac: macRules, windows: windowsRules }, system);

export default {
  start: () => undefined,
  actions: {
    Compare(_, { system, root, target }: { system: string; root: string; target: string }) {
      const [rules, path] = [rulesOf(system), target.replace("e~", "e\u0301")];
      const value = { certainly: rules.contains(root, path), maybe: rules.mayContain(root, path) };
      return { tag: "Is", value };
    },
    Spell: (_, { system, text }: { system: string; text: string }) => ({
      tag: "Spelt",
      value: rulesOf(system).comparable(text),
    }),
  },
  outcomes: ["Is", "Spelt"],
} satisfies Driver<undefined>;
