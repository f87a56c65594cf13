import { openStore } from "@capward/cluster";
import { expect, test, vi } from "vitest";

test("a PGlite without the locks that guard a statement is refused, and sent nothing", async () => {
  const database = { query: vi.fn(), listen: vi.fn(), execProtocol: vi.fn() };
  await expect(openStore(database)).rejects.toMatchObject({
    code: "ERR_CAP_UNSUPPORTED",
    message: expect.stringContaining("PGlite"),
  });
  expect(database.query).not.toHaveBeenCalled();
});
