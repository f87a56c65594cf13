import type { Table } from "./table.js";

const SHARED: NonNullable<Table["functions"]> = [
  ["readFile", "fs.read", "medium", "Reads a file"],
  ["open", "fs.read", "medium", "Opens a file"],
  ["readdir opendir glob", "fs.read", "medium", "Lists a directory"],
  ["access stat lstat statfs", "fs.read", "low", "Reads facts about a file"],
  ["readlink realpath", "fs.read", "low", "Follows a link"],
  ["watch", "fs.read", "medium", "Watches files for changes"],
  ["writeFile appendFile truncate", "fs.write", "high", "Writes a file"],
  ["mkdir mkdtemp mkdtempDisposable", "fs.write", "medium", "Creates a directory"],
  ["rm rmdir unlink", "fs.write", "high", "Deletes a file or directory"],
  ["rename", "fs.write", "high", "Moves a file or directory"],
  ["link symlink", "fs.write", "high", "Creates a link"],
  ["chmod lchmod chown lchown", "fs.write", "high", "Changes who may use a file"],
  ["utimes lutimes", "fs.write", "medium", "Changes a file's times"],
  ["copyFile cp", "fs", "high", "Reads files and writes copies of them"],
];

export const FILES: readonly Table[] = [
  {
    name: "fs",
    whole: ["fs", "high", "Can read and write any file"],
    failsClosed: true,
    hasSyncTwins: true,
    functions: [
      ...SHARED,
      ["createReadStream ReadStream openAsBlob", "fs.read", "medium", "Reads a file"],
      ["read readv", "fs.read", "medium", "Reads from a file descriptor"],
      ["exists fstat", "fs.read", "low", "Reads facts about a file"],
      ["watchFile", "fs.read", "medium", "Watches a file for changes"],
      ["createWriteStream WriteStream Utf8Stream", "fs.write", "high", "Writes a file"],
      ["write writev ftruncate", "fs.write", "medium", "Writes to a file descriptor"],
      ["fsync fdatasync", "fs.write", "low", "Flushes a file to disk"],
      [
        "fchmod fchown futimes",
        "fs.write",
        "medium",
        "Changes an open file's mode, owner or times",
      ],
    ],
    flags: { open: 1, readFile: 1, createReadStream: 1, ReadStream: 1 },
    aliases: { FileReadStream: "fs.ReadStream", FileWriteStream: "fs.WriteStream" },
    harmless: `close closeSync unwatchFile Dir Dirent Stats constants F_OK R_OK W_OK X_OK
      _toUnixTimestamp`,
  },
  {
    name: "fs.promises",
    whole: ["fs", "high", "Can read and write any file"],
    failsClosed: true,
    functions: SHARED,
    flags: { open: 1, readFile: 1 },
    harmless: "constants",
  },
  {
    name: "node:sqlite",
    whole: ["fs", "high", "Can read and write database files"],
    failsClosed: true,
    functions: [
      ["DatabaseSync", "fs", "high", "Opens a database file"],
      ["backup", "fs.write", "high", "Writes a copy of a database"],
    ],
    harmless: "StatementSync Session constants",
  },
  {
    name: "trace_events",
    functions: [["createTracing", "fs.write", "low", "Writes a trace log"]],
    harmless: "getEnabledCategories",
  },
];
