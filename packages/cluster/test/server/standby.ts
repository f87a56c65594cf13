import { waitUntil } from "./home.js";
import { configure, startFrom, type Postgres } from "./postgres.js";
import { postgresProgram } from "./programs.js";

export interface Standby extends Postgres {
  /** Makes it a primary, which waits for no standby. Stop the old primary first. */
  promote(): Promise<void>;
}

const addressOf = ({ connection: { host, port, user, password } }: Postgres): string =>
  `host=${host} port=${port} user=${user} password=${password}`;

const control = (server: Postgres, command: string): Promise<unknown> =>
  server.run(postgresProgram("pg_ctl"), command, "-D", server.data);

async function ask(server: Postgres, text: string): Promise<string> {
  const psql = postgresProgram("psql");
  return (await server.run(psql, "-XAt", "-d", addressOf(server), "-c", text)).stdout.trim();
}

/**
 * Starts a streaming copy of `primary`. If it is synchronous, the primary's commits wait for it, also
 * while it is stopped, until it is removed.
 */
export async function startStandby(
  primary: Postgres,
  { synchronous = false } = {},
): Promise<Standby> {
  const name = `standby_${Math.random().toString(36).slice(2)}`;
  const source = `${addressOf(primary)} application_name=${name}`;
  const flags = ["--write-recovery-conf", "--checkpoint=fast", "--no-sync", "--no-manifest"];
  const server = await startFrom(
    ["pg_basebackup", "-d", source, ...flags],
    primary.connection.password,
    ["synchronous_standby_names = ''", "wal_retrieve_retry_interval = '100ms'"],
  );
  async function reconfigure(...settings: string[]): Promise<void> {
    configure(primary, ...settings);
    await control(primary, "reload");
  }
  const standby: Standby = {
    ...server,
    async promote() {
      await control(server, "promote");
    },
    async remove() {
      // The primary may be stopped or gone.
      if (synchronous) await reconfigure("synchronous_standby_names = ''").catch(() => {});
      await server.remove();
    },
  };
  try {
    const waiting = synchronous ? [`synchronous_standby_names = '${name}'`] : [];
    await reconfigure("wal_keep_size = '256MB'", ...waiting);
    const state = `select state, sync_state from pg_stat_replication where application_name = '${name}'`;
    const wanted = `streaming|${synchronous ? "sync" : "async"}`;
    await waitUntil("the standby streams", async () => (await ask(primary, state)) === wanted);
    // It is the checkpointer that tells commits to wait, once it has read the new setting.
    if (synchronous) await ask(primary, "checkpoint");
    return standby;
  } catch (error) {
    await standby.remove();
    throw error;
  }
}
