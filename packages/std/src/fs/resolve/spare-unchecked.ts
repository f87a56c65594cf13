import { closeSync, openSync } from "node:fs";
import { throwIfShortage } from "../call/shortage.js";
import { O_PATH } from "./mounts-unchecked.js";

/** Fails as the system does unless `count` descriptors are free. Another thread may take them next. */
export function checkSpare(count: number): void {
  if (count === 0 || process.platform !== "linux") return;
  let fd: number;
  try {
    fd = openSync("/", O_PATH);
  } catch (error) {
    return throwIfShortage(error);
  }
  try {
    checkSpare(count - 1);
  } finally {
    closeSync(fd);
  }
}
