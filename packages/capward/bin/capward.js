#!/usr/bin/env node
import { main } from "@capward/audit/cli";

process.exit(await main(process.argv.slice(2)));
