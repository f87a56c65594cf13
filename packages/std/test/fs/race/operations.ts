import * as nodeFs from "node:fs";

/** Every name and content below a directory, without following a link. */
function contents(at) {
  const stats = nodeFs.lstatSync(at, { throwIfNoEntry: false });
  if (stats?.isFile()) return nodeFs.readFileSync(at, "utf8");
  if (!stats?.isDirectory()) return "";
  return nodeFs.readdirSync(at).flatMap((name) => [name, contents(`${at}/${name}`)]);
}

/** Shows `see` what a copy brought, even one that failed half way. */
async function copied(S, lane, see, copy) {
  const destination = `${S}/copy-${lane}`;
  try {
    await copy(destination);
  } finally {
    see(contents(destination));
    nodeFs.rmSync(destination, { recursive: true, force: true });
  }
}

const recursive = { recursive: true };

/** `S` is the scope, `see` gets all that was learnt, and `lane` keeps concurrent callers apart. */
export const operations = {
  readFile: async ({ run, S, see }) => see(await run("readFile", `${S}/swapped/keep`, "utf8")),
  "readFile, final link": async ({ run, S, see }) =>
    see(await run("readFile", `${S}/final`, "utf8")),
  readdir: async ({ run, S, see }) => see(await run("readdir", `${S}/swapped`)),
  "readdir, recursive": async ({ run, S, see }) =>
    see(
      (await run("readdir", `${S}/top`, { ...recursive, withFileTypes: true })).map((e) => e.name),
    ),
  stat: async ({ run, S, see }) => see(await run("stat", `${S}/swapped/keep`)),
  writeFile: ({ run, S }) => run("writeFile", `${S}/swapped/victim`, "inside"),
  "writeFile, new": ({ run, S }) => run("writeFile", `${S}/swapped/new`, "inside"),
  "writeFile, final link": ({ run, S }) => run("writeFile", `${S}/final`, "inside"),
  appendFile: ({ run, S }) => run("appendFile", `${S}/swapped/keep`, "."),
  truncate: ({ run, S }) => run("truncate", `${S}/swapped/keep`, 3),
  chmod: ({ run, S }) => run("chmod", `${S}/swapped/keep`, 0o600),
  "chmod, final link": ({ run, S }) => run("chmod", `${S}/final`, 0o600),
  mkdir: ({ run, S }) => run("mkdir", `${S}/swapped/deep/a/b`, recursive),
  "rename, within": ({ run, S }) => run("rename", `${S}/swapped/victim`, `${S}/swapped/new`),
  "rename, from": ({ run, S, lane, see }) =>
    copied(S, lane, see, (to) => run("rename", `${S}/swapped/victim`, to)),
  "rename, to": ({ run, S, lane }) => {
    nodeFs.writeFileSync(`${S}/source-${lane}`, "inside");
    return run("rename", `${S}/source-${lane}`, `${S}/swapped/victim`);
  },
  unlink: ({ run, S }) => run("unlink", `${S}/swapped/victim`),
  "rm, below the link": ({ run, S }) => run("rm", `${S}/swapped/deep`, recursive),
  "rm, above the link": ({ run, S }) => run("rm", `${S}/top`, recursive),
  copyFile: ({ run, S, lane, see }) =>
    copied(S, lane, see, (to) => run("copyFile", `${S}/final`, to)),
  "cp, from": ({ run, S, lane, see }) =>
    copied(S, lane, see, (to) => run("cp", `${S}/top`, to, recursive)),
  "cp, to": ({ run, S }) => run("cp", `${S}/template`, `${S}/swapped/deep`, recursive),
};
