// Hosts are only asked about, so none is ever connected to or looked up.
import { allows } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { hosts } from "@capward/std";
import { parseHost } from "@capward/std/internal";
import { outcomeOf } from "../../../core/drivers/shared/outcome.js";
import { entry, type Probe } from "../../../core/drivers/shared/table.js";

const admits = (pattern: string, target?: string): boolean =>
  allows(testRoot().grant("net").within(hosts(pattern)), "net.connect", target);
const isPattern = (text: string): boolean => outcomeOf(() => hosts(text)) === "Done";
/** Soft hyphens lengthen a text, and not the name that it stands for. */
const padded = (text: string, length: number): string => text.padStart(length, "\u00ad");

const LIMITS: Record<string, (excess: number) => boolean> = {
  port: (excess) => admits("*", `a.test:${65_535 + excess}`),
  name: (excess) => admits("*", `${"a.".repeat(126)}${"a".repeat(1 + excess)}`),
  hostText: (excess) => admits("*", padded("a.test", 1024 + excess)),
  patternText: (excess) => isPattern(padded("a.test:80", 1024 + excess)),
  bits4: (excess) => isPattern(`192.0.2.0/${32 + excess}`),
  bits6: (excess) => isPattern(`2001:db8::/${128 + excess}`),
  bitsDigits: (excess) => isPattern(`192.0.2.0/${"0".repeat(2 + excess)}8`),
  bitsSign: (excess) => isPattern(`192.0.2.0/8${excess ? "x" : ""}`),
  bitsMapped: (excess) => isPattern(`::ffff:192.0.2.0/${96 - excess}`),
};

export const HOSTS: Record<string, Probe> = {
  host(text = "") {
    const host = parseHost(text);
    return host ? [host.name, host.query] : [];
  },
  limit: (name, side) => entry(LIMITS, name)(side === "at" ? 0 : 1),
  match: (pattern = "", target) => admits(pattern, target),
};
