import type { Operation } from "../call/forms.js";
import { validated } from "../call/validate.js";
import { open } from "../open/handle.js";
import { opendir } from "../open/directory.js";
import { copyFile } from "./copy-file.js";
import { cp } from "./cp.js";
import { link, symlink } from "./links.js";
import { mkdir, mkdtemp } from "./mkdir.js";
import { readFile } from "./read-file.js";
import { readdir } from "./readdir.js";
import { rename } from "./rename.js";
import { rm, rmdir } from "./rm.js";
import {
  access,
  chmod,
  chown,
  exists,
  lchown,
  lstat,
  lutimes,
  readlink,
  realpath,
  stat,
  statfs,
  truncate,
  unlink,
  utimes,
} from "./single.js";
import { appendFile, writeFile } from "./write-file.js";

const unvalidated = {
  access,
  appendFile,
  chmod,
  chown,
  copyFile,
  cp,
  exists,
  lchown,
  link,
  lstat,
  lutimes,
  mkdir,
  mkdtemp,
  open,
  opendir,
  readFile,
  readdir,
  readlink,
  realpath,
  rename,
  rm,
  rmdir,
  stat,
  statfs,
  symlink,
  truncate,
  unlink,
  utimes,
  writeFile,
};

/** Every operation that has a promise form and a sync form, under Node's name for it. */
export const operations = Object.fromEntries(
  Object.entries(unvalidated).map(([name, operation]) => [
    name,
    validated(name === "exists" ? "access" : name, operation),
  ]),
) as Record<keyof typeof unvalidated, Operation>;
