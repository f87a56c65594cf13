// Four services on a primary with a synchronous standby. Two of them go through PgBouncer.
import { fork } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { waitUntil } from "../server/home.js";
import { startPgBouncer } from "../server/pgbouncer.js";
import type { Postgres } from "../server/postgres.js";
import { proxyTo } from "../server/proxy.js";
import { sql } from "../server/scene.js";
import { startStandby } from "../server/standby.js";

export type Deployment = Awaited<ReturnType<typeof deploy>>;

export async function deploy(primary: Postgres, settings) {
  await sql(primary.connection, "create table probes ()");
  const standby = await startStandby(primary, { synchronous: true });
  onTestFinished(() => standby.remove());
  // The proxies read this for each connection, so a failover only has to change its port.
  const address = { ...primary.connection };
  const behindBouncer = await proxyTo(address);
  const bouncer = await startPgBouncer(behindBouncer.connection, "server_login_retry = 0.1");
  onTestFinished(() => bouncer.remove());
  const routes = [address, address, bouncer.connection, bouncer.connection];
  const proxies = await Promise.all(routes.map(proxyTo));

  const history: any[] = [];
  const all = (kind) => history.filter((event) => event.kind === kind);
  let failure: Error | undefined;
  let isStarted = false;
  const services = proxies.map(({ connection }, number) => {
    const argument = JSON.stringify({ ...settings, number, connection, listen: number !== 3 });
    const child = fork(`${import.meta.dirname}/service.mjs`, [argument], { execArgv: [] });
    const closed = once(child, "close");
    onTestFinished(async () => {
      child.kill("SIGKILL");
      await closed;
    });
    child.on("exit", (code, signal) => {
      if (code !== 0) failure ??= new Error(`Process ${number} ended with ${signal ?? code}.`);
    });
    child.on("message", (events: any[]) => {
      history.push(...events);
      const issued = events.filter(({ kind }) => kind === "issued");
      if (isStarted && issued.length > 0) tell({ issued });
    });
    return { child, closed };
  });
  function tell(message) {
    for (const { child } of services) child.send(message, () => {});
  }
  const until = (what: string, holds: () => unknown) =>
    waitUntil(what, async () => {
      if (failure) throw failure;
      return Boolean(await holds());
    });

  await until("each process has a token", () => all("issued").length === 4);
  const lasting = all("issued");
  tell({});
  await until("all have started", () => all("started").length === 4);
  isStarted = true;
  tell({ issued: all("issued") });

  return {
    primary,
    standby,
    address,
    proxies,
    behindBouncer,
    history,
    all,
    lasting,
    until,
    async stop() {
      tell({ stop: true });
      await until("all have stopped", () => all("stopped").length === 4);
    },
    async finish() {
      tell({ revoked: all("revoked").map(({ id }) => id) });
      await Promise.all(services.map(({ closed }) => closed));
      if (failure) throw failure;
    },
  };
}
