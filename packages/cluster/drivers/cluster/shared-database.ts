import { openStore, type Store } from "@capward/cluster";
import { followFakeTimers } from "@capward/core/testing";
import { PGlite } from "@electric-sql/pglite";
import { STALE_MS } from "./process.js";
import { Timers } from "./timers.js";

export interface Path {
  readonly database: PGlite;
  /** It has the real clock, and redeems nothing. */
  readonly owner: Store;
  /** Puts the tables back as they were made, and the timers. */
  readonly end: () => Promise<void>;
}

/** Copies of all the tables, each under a name. */
const COPIES = `
create table copies (name text, source text, content json, primary key (name, source));
create function save(copy text) returns void language plpgsql as $$ declare t text; begin
  delete from copies where name = copy;
  for t in select tablename from pg_tables where schemaname = 'capward' loop
    execute format('insert into copies select $1, $2, json_agg(r) from capward.%I r', t) using copy, t;
  end loop;
end $$;
create function restore(copy text) returns void language plpgsql
set session_replication_role = replica as $$ declare c copies; begin
  for c in select * from copies where name = copy loop
    execute format('delete from capward.%I', c.source);
    execute format('insert into capward.%1$I select * from json_populate_recordset(null::capward.%1$I, $1)',
      c.source) using c.content;
  end loop;
end $$;
select save('empty')`;

async function open() {
  const database = await PGlite.create();
  const owner = await openStore(database, { staleMs: STALE_MS });
  await database.exec(COPIES);
  return { database, owner };
}

let opened: ReturnType<typeof open> | undefined;
let paths = 0;

/** Starting PGlite takes seconds, so all paths share one. */
export async function startPath(): Promise<Path> {
  const { database, owner } = await (opened ??= open());
  const undo = [followFakeTimers(), Timers.install()];
  const end = async (): Promise<void> => {
    for (const each of undo) each();
    await database.exec("select restore('empty')");
    // PGlite has no autovacuum, and dead rows would slow each later path.
    if (++paths % 50 === 0) await database.exec("vacuum");
  };
  return { database, owner, end };
}
