import { expect, test } from "vitest";
import { newestKernel, parseTarget } from "../src/target.js";

const OFFERED = [
  "6.1.0-10-cloud-arm64",
  "6.1.0-9-cloud-arm64",
  "6.1.0-11-cloud-arm64-dbg",
  "6.1.0-11-arm64",
  "6.12-cloud-arm64",
  "6.12.5+deb12-cloud-arm64",
].map((name) => `linux-image-${name}`);
const newest = (series) => newestKernel(OFFERED, parseTarget(series, "arm64"));

test("takes the newest cloud kernel of exactly that series", () => {
  expect(newest("6.1")).toBe("linux-image-6.1.0-10-cloud-arm64");
  expect(newest("6.12")).toBe("linux-image-6.12.5+deb12-cloud-arm64");
});

test("names the series on offer when one is not", () => {
  expect(() => newest("5.19")).toThrow("no Linux 5.19. They have: 6.1, 6.12.");
});

test("refuses what is no series or no processor", () => {
  expect(() => parseTarget()).toThrow("Usage");
  expect(() => parseTarget("../6.1", "x64")).toThrow("no kernel series");
  expect(() => parseTarget("6.1", "constructor")).toThrow("no known processor");
});
