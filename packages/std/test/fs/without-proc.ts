// Makes the file tests run on the portable method, as on a system without /proc.
import { vi } from "vitest";

vi.mock("../../src/fs/resolve/descriptor-unchecked.js", () => ({
  descriptorHolder: () => undefined,
}));
