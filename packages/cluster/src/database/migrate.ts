// A release refuses tables whose highest version it does not know. So a migration that earlier
// releases can work with is recorded under its negative number.
import { CapError } from "@capward/core";
import type { Calls } from "./calls.js";
import { version1 } from "./version-1.js";
import { ENDED_INDEX, refuseLogicalReplica, version2 } from "./version-2.js";

const VERSION = 2;
/** Writes queue behind a migration that waits for its lock, so it waits briefly and often. */
const LOCK_WAIT = "'100ms'";
const LOCK_TRIES = 60;
const LOCK_PAUSE_SECONDS = 0.4;

const TABLES = "'migrations', 'tokens', 'revocations', 'holdings'";
const FUNCTIONS = "'issue', 'look_up', 'revoke', 'poll', 'list', 'prune', 'trade'";

// The catalogue is read by query. A look-up by name may use a cache from before the lock was taken.
const schemaId = (name: string): string =>
  `(select oid from pg_namespace where nspname = '${name}')`;

/** An application may have tables with our names, but hardly this function. */
const isOurs = (name: string): string =>
  `exists (select from pg_proc where pronamespace = ${schemaId(name)} and proname = 'be_durable')`;

/** The record alone proves nothing: logical replication copies rows, and no functions. */
const isCurrent = (name: string): string => `(
  exists (select from "${name}".migrations where version = -${VERSION}) and
  exists (select from pg_class where relnamespace = ${schemaId(name)} and relname = '${ENDED_INDEX}'))`;

const create = (name: string): string => `
  select string_agg(taken, ', ' order by taken) into clashes from (
    select relname::text from pg_class where relnamespace = ${schemaId(name)} and relname in (${TABLES})
    union select typname::text from pg_type
      where typnamespace = ${schemaId(name)} and typname in (${TABLES})
    union select proname || '()' from pg_proc where pronamespace = ${schemaId(name)}
      and proname in (${FUNCTIONS}) and oidvectortypes(proargtypes) = 'json'
  ) as theirs (taken);
  if clashes is not null then
    raise exception using errcode = 'CW001', message = 'The schema "${name}" already has ' || clashes
      || ', which Capward did not make. Give openStore a schema of its own, with the option "schema".';
  end if;
  -- "if not exists" would ask for the right to make schemas even where this one is there.
  if ${schemaId(name)} is null then create schema "${name}"; end if;
  create table "${name}".migrations (
    version int primary key,
    applied_at timestamptz not null default now()
  );
  ${version1(name)}
  insert into "${name}".migrations (version) values (1);`;

const upgrade = (name: string): string => `
  ${refuseLogicalReplica(name)}
  for attempt in 1..${LOCK_TRIES} loop
    begin
      perform set_config('lock_timeout', ${LOCK_WAIT}, true);
      ${version2(name)}
      insert into "${name}".migrations (version) values (-${VERSION})
        on conflict (version) do update set applied_at = excluded.applied_at;
      return;
    exception
      when lock_not_available then perform pg_sleep(${LOCK_PAUSE_SECONDS});
      when insufficient_privilege then
        raise exception using errcode = 'CW003', message = 'The schema "${name}" is from an earlier '
          'release, and this role may not migrate it (' || sqlerrm || '). Call openStore once as '
          'the role that owns its tables. Running replicas need not stop.';
    end;
  end loop;
  raise exception using errcode = 'lock_not_available',
    message = 'another transaction keeps "${name}".tokens locked, so it cannot be migrated';`;

/** One statement, and so one transaction. Replicas that start together take turns at the lock. */
const script = (name: string): string => `do $migration$ declare clashes text; begin
  perform pg_advisory_xact_lock(hashtext('capward migrations'), hashtext('${name}'));
  if not ${isOurs(name)} then ${create(name)} end if;
  if ${isCurrent(name)} then return; end if;
  ${upgrade(name)}
end $migration$`;

/** Changes nothing if the schema is current, so that a role with no right to do so can start. */
export async function migrate(calls: Calls): Promise<void> {
  const { schema } = calls;
  if (await calls.select<boolean>(isOurs(schema))) {
    const highest = `(select coalesce(max(version), 0) from "${schema}".migrations)`;
    const [version, isDone] = await calls.select<[number, boolean]>(
      `json_build_array(${highest}, ${isCurrent(schema)})`,
    );
    if (version > VERSION)
      throw new CapError(
        "ERR_CAP_UNSUPPORTED",
        `The schema "${schema}" is at version ${version}, and this release reads up to ${VERSION}. Upgrade @capward/cluster.`,
      );
    if (isDone) return;
  }
  await calls.execute(script(schema));
}
