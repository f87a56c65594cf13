// `capward run`, with this process's arguments.
import { run } from "@capward/sandbox/cli";

process.exit(await run(process.argv.slice(2)));
