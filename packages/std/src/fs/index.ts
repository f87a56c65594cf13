import type * as Node from "node:fs";
import type * as Promises from "node:fs/promises";
import type { Gated } from "../gated.js";
import { promiseForm, syncForm } from "./call/forms.js";
import { readFile as readFileOperation } from "./operations/read-file.js";
import { readdir as readdirOperation } from "./operations/readdir.js";
import { writeFile as writeFileOperation } from "./operations/write-file.js";

/** @example await fs.readFile(cap, "./data/q3.csv", "utf8"); */
export const readFile = promiseForm(readFileOperation) as Gated<
  "fs.read",
  typeof Promises.readFile
>;
export const readFileSync = syncForm(readFileOperation) as Gated<
  "fs.read",
  typeof Node.readFileSync
>;
/** @example await fs.writeFile(cap, "./out/report.txt", "done"); */
export const writeFile = promiseForm(writeFileOperation) as Gated<
  "fs.write",
  typeof Promises.writeFile
>;
export const writeFileSync = syncForm(writeFileOperation) as Gated<
  "fs.write",
  typeof Node.writeFileSync
>;
/** @example await fs.readdir(cap, "./data", { withFileTypes: true }); */
export const readdir = promiseForm(readdirOperation) as Gated<"fs.read", typeof Promises.readdir>;
export const readdirSync = syncForm(readdirOperation) as Gated<"fs.read", typeof Node.readdirSync>;
