import { expect } from "vitest";

export function expectRefusal(action: () => unknown, code: string, text = "") {
  expect(action).toThrow(
    expect.objectContaining({ code: `ERR_CAP_${code}`, message: expect.stringContaining(text) }),
  );
}
