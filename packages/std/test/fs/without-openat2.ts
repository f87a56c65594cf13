// Makes the file tests run as they do where `koffi` cannot be loaded.
import { vi } from "vitest";

vi.mock("../../src/fs/resolve/linkless-unchecked.js", () => ({ loadLinkless: () => undefined }));
