// Preloaded, it makes the built package take the portable method, as on a system without /proc.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

const { readlinkSync } = fs;
fs.readlinkSync = (path, options) =>
  readlinkSync(path === "/proc/self" ? "/proc/none" : path, options);
syncBuiltinESMExports();
