// Two replicas of a service share one budget. Usage: node replicas.js [postgres://URL]
// Without a URL the database is PGlite, in memory. Real replicas would each be a process.
import { setTimeout } from "node:timers/promises";
import { openStore } from "@capward/cluster";
import { allows, authorize, CapError, claimRoot, type Cap } from "@capward/core";

declare module "@capward/core" {
  interface Permissions {
    "mail.send": true;
  }
}

const root = claimRoot();
const mail = root.grant("mail.send");
root.seal();

async function connect(url: string | undefined) {
  if (url === undefined) {
    const { PGlite } = await import("@electric-sql/pglite");
    const database = new PGlite();
    return { database, disconnect: () => database.close() };
  }
  const { default: pg } = await import("pg");
  const database = new pg.Pool({ connectionString: url });
  // Without a listener, `pg` ends the process when the server drops an idle connection.
  database.on("error", (error) => console.error(error.message));
  return { database, disconnect: () => database.end() };
}

interface Sender {
  readonly cap: Cap<"mail.send">;
  readonly ready: () => Promise<void>;
}

async function send({ cap, ready }: Sender, to: string): Promise<string> {
  try {
    // Waits if the uses that are left are in the database, or with the other replica.
    await ready();
    authorize(cap, "mail.send", to);
    return "sent";
  } catch (error) {
    if (error instanceof CapError) return error.code;
    throw error;
  }
}

async function sendAll(sender: Sender): Promise<number> {
  let sent = 0;
  while ((await send(sender, "all@example.com")) === "sent") sent++;
  return sent;
}

const { database, disconnect } = await connect(process.argv[2]);
const east = await openStore(database, { schema: "capward_example" });
const west = await openStore(database, { schema: "capward_example" });

// A token is a string, so it can travel in a header. Whoever has it can redeem it.
const team = await east.issue({ allow: { "mail.send": ["*@example.com"] } }, { uses: 100 });

// Its holder delegates: one address, for a minute, and 10 of the team's 100 uses at most.
const job = await west.issue(
  { allow: { "mail.send": ["alerts@example.com"] } },
  { parent: team.token, uses: 10, ms: 60_000 },
);
const alerts = await west.redeem(mail, job.token);
console.log("The job writes to alerts@:", await send(alerts, "alerts@example.com"));
console.log("The job writes to all@:", await send(alerts, "all@example.com"));

// East revokes it, and west hears of that through the database, usually within milliseconds.
await east.revoke(job.id);
while (allows(alerts.cap, "mail.send", "alerts@example.com")) await setTimeout(10);
console.log("After east has revoked it:", await send(alerts, "alerts@example.com"));
await alerts.release();

const senders = [await east.redeem(mail, team.token), await west.redeem(mail, team.token)];
const [fromEast = 0, fromWest = 0] = await Promise.all(senders.map(sendAll));
console.log(`East sends ${fromEast} and west ${fromWest}: the other ${fromEast + fromWest} of 100`);

await east.revoke(team.id);
console.log("Ended tokens removed:", await east.prune());
await Promise.all([east.close(), west.close()]);
await disconnect();
