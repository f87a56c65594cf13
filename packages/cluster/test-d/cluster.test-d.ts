import { openStore } from "@capward/cluster";
import type { Cap } from "@capward/core";
import type { PGlite } from "@electric-sql/pglite";
import type { Pool } from "pg";
import { expectError, expectType } from "tsd";

declare const pool: Pool;
declare const embedded: PGlite;
declare const files: Cap<"fs.read">;

export async function uses(): Promise<void> {
  const store = await openStore(pool, { staleMs: 2000 });
  await openStore(embedded);
  expectError(openStore("postgres://localhost"));

  const { token } = await store.issue({ allow: { "fs.read": ["."] } }, { uses: 1 });
  expectError(store.issue({ allow: { "fs.read": ["."] } }, { maxUses: 1 }));

  // A token adds no permission to the type of its base.
  expectType<Cap<"fs.read">>((await store.redeem(files, token)).cap);
  expectError(store.redeem(token, files));
}
