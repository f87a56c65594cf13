import { loading } from "../cluster/loading.js";
import { revoking } from "../cluster/revoking.js";
import { startServer } from "../cluster/server.js";
import { pruning, revokingAtOnce } from "../cluster/upkeep.js";
import { using } from "../cluster/using.js";
import { notRun, type Figure } from "../measure.js";

export default async function suite(): Promise<Figure[]> {
  const server = await startServer();
  try {
    return [
      ...(await using(server.pool)),
      ...(await revoking(server)),
      ...(process.platform === "linux"
        ? await loading(server)
        : [notRun("Load on the database", "It reads the server's processor time from /proc.")]),
      await pruning(server),
      await revokingAtOnce(server, "read committed"),
      await revokingAtOnce(server, "repeatable read"),
      await revokingAtOnce(server, "serializable"),
    ];
  } finally {
    await server.stop();
  }
}
