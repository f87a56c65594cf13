import type { Table } from "./table.js";

export const DENO: readonly Table[] = [
  {
    name: "Deno",
    hasSyncTwins: true,
    functions: [
      ["readFile readTextFile", "fs.read", "medium", "Reads a file"],
      ["open", "fs.read", "medium", "Opens a file"],
      ["readDir", "fs.read", "medium", "Lists a directory"],
      ["stat lstat readLink realPath", "fs.read", "low", "Reads facts about a file"],
      ["watchFs", "fs.read", "medium", "Watches files for changes"],
      ["writeFile writeTextFile create truncate", "fs.write", "high", "Writes a file"],
      ["mkdir makeTempDir makeTempFile", "fs.write", "medium", "Creates a file or directory"],
      ["remove", "fs.write", "high", "Deletes a file or directory"],
      ["rename link symlink", "fs.write", "high", "Moves or links a file"],
      ["chmod chown utime", "fs.write", "high", "Changes a file's mode, owner or times"],
      ["copyFile", "fs", "high", "Reads a file and writes a copy of it"],
      ["openKv", "fs", "high", "Opens a database"],
      [
        "connect connectTls connectQuic startTls createHttpClient",
        "net.connect",
        "high",
        "Opens a network connection",
      ],
      ["resolveDns", "net.connect", "medium", "Sends a DNS query"],
      ["listen listenTls serve serveHttp", "net.listen", "high", "Creates a server"],
      ["listenDatagram QuicEndpoint", "net", "high", "Opens a UDP socket"],
      ["Command run spawn spawnAndWait", "process.spawn", "critical", "Runs a program"],
      ["kill", "process", "medium", "Sends a signal to a process"],
      ["chdir", "process", "low", "Changes the working directory"],
      ["hostname networkInterfaces", "env.read", "low", "Identifies the machine"],
      [
        "dlopen UnsafeCallback UnsafeFnPointer UnsafePointer UnsafePointerView",
        "native",
        "critical",
        "Uses native code or raw memory",
      ],
    ],
    flags: { open: 1 },
  },
  {
    name: "Deno.env",
    whole: ["env", "medium", "Can read and set environment variables"],
    failsClosed: true,
    functions: [
      ["get has toObject", "env.read", "medium", "Reads environment variables"],
      ["set delete", "env.write", "medium", "Changes environment variables"],
    ],
  },
];
