import type { Driver } from "@capward/conformance";
import { restrict } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { logged, revocable } from "@capward/runtime";
import { refusal } from "../../core/drivers/shared/outcome.js";
import { entry } from "../../core/drivers/shared/table.js";

interface Given {
  readonly option: string;
  readonly key: readonly string[];
  readonly value: string;
  readonly isBeside: boolean;
}

const hook = (): undefined => undefined;
const { signal } = new AbortController();
const VALUES: Record<string, PropertyDescriptor> = {
  function: { value: hook },
  object: { value: signal },
  null: { value: null },
  text: { value: "text" },
  undefined: { value: undefined },
  getter: { get: () => refusal(new Error("a getter of an unknown option ran")) },
};

function give({ option, key, value, isBeside }: Given): unknown {
  const cap = testRoot().grant("fs");
  const options = {
    name: "mine",
    ...(isBeside && { [option]: option === "signal" ? signal : hook }),
  };
  Object.defineProperty(options, key.join(""), { ...entry(VALUES, value), enumerable: true });
  try {
    if (option === "signal") revocable(cap, options as object);
    else if (option === "sink") logged(cap, options as object);
    else restrict(cap, options);
    return "Done";
  } catch (error) {
    const [, place, shown, meant] =
      /^(.*) has "(.*)", which .* mean "(.*)"\?$/.exec((error as Error).message) ?? [];
    if (refusal(error) !== "BadArgument" || shown !== key.join("")) throw error;
    return { tag: "Suggests", value: { place, option: meant } };
  }
}

export default {
  start: () => undefined,
  actions: { Give: (_, given: Given) => give(given) },
  outcomes: ["Done", "Suggests"],
} satisfies Driver<undefined>;
