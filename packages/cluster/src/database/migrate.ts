import { CapError } from "@capward/core";
import type { Calls } from "./calls.js";
import { version1 } from "./version-1.js";

const MIGRATIONS: readonly ((schema: string) => string)[] = [version1];

/** One statement, and so one transaction. Replicas that start together take turns at the lock. */
function script(name: string): string {
  const steps = MIGRATIONS.map(
    (migration, index) => `
    if not exists (select from "${name}".migrations where version = ${index + 1}) then
      ${migration(name)}
      insert into "${name}".migrations (version) values (${index + 1});
    end if;`,
  );
  // "if not exists" would ask for the right to make schemas even where this one is there.
  return `do $migration$ begin
    perform pg_advisory_xact_lock(hashtext('capward migrations'), hashtext('${name}'));
    if not exists (select from pg_namespace where nspname = '${name}') then
      create schema "${name}";
    end if;
    create table if not exists "${name}".migrations (
      version int primary key,
      applied_at timestamptz not null default now()
    );
    ${steps.join("")}
  end $migration$`;
}

async function versionOf(calls: Calls): Promise<number> {
  const table = `"${calls.schema}".migrations`;
  const exists = await calls.select<boolean>(`to_regclass('${table}') is not null`);
  return exists ? calls.select(`(select coalesce(max(version), 0) from ${table})`) : 0;
}

/** Changes nothing if the schema is current, so that a role with no right to do so can start. */
export async function migrate(calls: Calls): Promise<void> {
  const version = await versionOf(calls);
  if (version < MIGRATIONS.length) await calls.execute(script(calls.schema));
  if (version <= MIGRATIONS.length) return;
  throw new CapError(
    "ERR_CAP_UNSUPPORTED",
    `The schema "${calls.schema}" is at version ${version}, and this release reads up to ${MIGRATIONS.length}. Upgrade @capward/cluster.`,
  );
}
