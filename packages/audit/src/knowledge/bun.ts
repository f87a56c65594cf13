import type { Table } from "./table.js";

export const BUN: readonly Table[] = [
  {
    name: "Bun",
    environment: "env",
    functions: [
      ["file", "fs.read", "medium", "Opens a file"],
      ["Glob FileSystemRouter", "fs.read", "medium", "Lists a directory"],
      ["which resolve resolveSync", "fs.read", "low", "Looks for a file on disk"],
      ["write", "fs.write", "high", "Writes a file"],
      ["mmap build", "fs", "high", "Reads and writes files"],
      ["connect", "net.connect", "high", "Opens a network connection"],
      [
        "sql SQL postgres redis RedisClient s3 S3Client",
        "net.connect",
        "high",
        "Connects to a data store",
      ],
      ["dns", "net.connect", "medium", "Sends a DNS query"],
      ["serve listen", "net.listen", "high", "Creates a server"],
      ["udpSocket", "net", "high", "Opens a UDP socket"],
      ["$", "process.spawn", "critical", "Runs a shell command"],
      ["spawn spawnSync openInEditor", "process.spawn", "critical", "Runs a program"],
      ["secrets", "env", "high", "Uses the system's store of passwords"],
      ["plugin", "eval", "high", "Changes the code that imports load"],
      ["FFI", "native", "critical", "Uses native code or raw memory"],
    ],
    aliases: { fetch: "globalThis.fetch" },
  },
  {
    name: "bun:sqlite",
    whole: ["fs", "high", "Can read and write database files"],
    failsClosed: true,
    functions: [["Database", "fs", "high", "Opens a database file"]],
    harmless: "Statement SQLiteError constants",
  },
  {
    name: "bun:ffi",
    whole: ["native", "critical", "Uses native code or raw memory"],
    failsClosed: true,
    functions: [["dlopen cc linkSymbols CFunction", "native", "critical", "Loads native code"]],
    harmless: "FFIType suffix",
  },
];
