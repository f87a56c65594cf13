import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Pool } from "pg";
// The starter of the package's own tests, which `tsconfig.postgres.json` compiles.
import { startPostgres } from "#postgres";
const MS_PER_TICK = 10;
/** The time of the processes that run, and of those that the first has seen end. */
function processorMs(first, others) {
    const stat = readFileSync(`/proc/${first}/stat`, "utf8");
    const [user, system] = stat.slice(stat.lastIndexOf(")")).split(" ").slice(14, 16);
    let total = (Number(user) + Number(system)) * MS_PER_TICK;
    for (const pid of [first, ...others]) {
        try {
            total += parseInt(readFileSync(`/proc/${pid}/schedstat`, "utf8")) / 1e6;
        }
        catch (error) {
            if (!["ENOENT", "ESRCH"].includes(error.code ?? ""))
                throw error;
        }
    }
    return total;
}
/** A server with PostgreSQL's own settings, so each commit waits for the disk. */
export async function startServer() {
    const server = await startPostgres("shared_preload_libraries = 'pg_stat_statements'");
    const first = parseInt(readFileSync(join(server.data, "postmaster.pid"), "utf8"));
    const { user, password, host, port, database } = server.connection;
    const url = `postgres://${user}:${password}@${host}:${port}/${database}`;
    const pool = new Pool({ connectionString: url, idleTimeoutMillis: 0 });
    // The server may close a connection before the pool's goodbye has arrived.
    pool.on("error", (error) => {
        if (!pool.ending)
            throw error;
    });
    await pool.query("create extension pg_stat_statements");
    return {
        url,
        pool,
        async work() {
            const { rows } = await pool.query(`select (select coalesce(sum(calls), 0)::float8 from pg_stat_statements
                 where query not like '%pg_stat_statements%') as calls,
                array(select pid from pg_stat_activity) as pids`);
            const [row] = rows;
            if (!row)
                throw new Error("The server gave no statistics.");
            return { statements: row.calls, processorMs: processorMs(first, row.pids) };
        },
        async stop() {
            await pool.end();
            await server.remove();
        },
    };
}
