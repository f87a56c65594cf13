import { loading } from "../cluster/loading.js";
import { revoking } from "../cluster/revoking.js";
import { startServer } from "../cluster/server.js";
import { using } from "../cluster/using.js";
import { notRun } from "../measure.js";
export default async function suite() {
    const server = await startServer();
    try {
        return [
            ...(await using(server.pool)),
            ...(await revoking(server)),
            ...(process.platform === "linux"
                ? await loading(server)
                : [notRun("Load on the database", "It reads the server's processor time from /proc.")]),
        ];
    }
    finally {
        await server.stop();
    }
}
