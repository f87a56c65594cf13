// Every kind of file operation. `call(name, ...args)` makes it in the form under test.
const recursive = true;

export const TREE = { "in/a": "a", "in/d/b": "b", "in/d/e/c": "c", "in/k/.env": "!", "out/s": "!" };
export const LINKS = { "in/link": "d", "in/away": "../out" };

async function closed(opened) {
  const thing = await opened;
  await (thing.closeSync ? thing.closeSync() : thing.close());
}

export const OPERATIONS = {
  stat: async (call) => (await call("stat", "link/b")).size,
  "stat that may miss": async (call) => (await call("stat", "a", { throwIfNoEntry: false }))?.size,
  lstat: async (call) => (await call("lstat", "link")).isSymbolicLink(),
  exists: (call) => call("exists", "d/b"),
  access: (call) => call("access", "a"),
  realpath: (call) => call("realpath", "link/b"),
  readlink: (call) => call("readlink", "link"),
  readFile: (call) => call("readFile", "a", "utf8"),
  readdir: (call) => call("readdir", "d"),
  "recursive readdir": (call) => call("readdir", ".", { recursive }),
  open: (call) => closed(call("open", "a")),
  opendir: (call) => closed(call("opendir", "d")),
  writeFile: (call) => call("writeFile", "link/new", "x"),
  appendFile: (call) => call("appendFile", "a", "x"),
  truncate: (call) => call("truncate", "a"),
  chmod: (call) => call("chmod", "a", 0o600),
  utimes: (call) => call("utimes", "a", 1, 1),
  mkdir: (call) => call("mkdir", "new"),
  "recursive mkdir": (call) => call("mkdir", "link/x/y/z", { recursive }),
  mkdtemp: async (call) => (await call("mkdtemp", "temp")).length,
  symlink: (call) => call("symlink", "a", "new"),
  link: (call) => call("link", "a", "new"),
  unlink: (call) => call("unlink", "a"),
  copyFile: (call) => call("copyFile", "a", "new"),
  cp: (call) => call("cp", "d", "x/y", { recursive }),
  rename: (call) => call("rename", "d", "new"),
  rm: (call) => call("rm", "d", { recursive, force: true }),
  "refused read": (call) => call("readFile", "away/s", "utf8"),
  "refused write": (call) => call("writeFile", "away/new", "x"),
  "refused mkdir": (call) => call("mkdir", "away/x/y", { recursive }),
  "refused cp": (call) => call("cp", "k", "new", { recursive }),
  "refused rename": (call) => call("rename", "k", "new"),
  "refused rm": (call) => call("rm", "k", { recursive }),
};
