import type { Dirent } from "node:fs";
import { expectAssignable, expectType } from "tsd";
import type { Cap } from "@capward/core";
import { confinedFs, dir, fs } from "@capward/std";

declare const reader: Cap<"fs.read">;
declare const writer: Cap<"fs.write">;
declare const both: Cap<"fs.read" | "fs.write">;
declare const network: Cap<"net">;
declare const mixed: Cap<"fs.read" | "net">;

expectType<Cap<"fs.read">>(mixed.within(dir(".")));
expectType<Promise<string>>(fs.readFile(reader, "a", "utf8"));
expectAssignable<Promise<Buffer>>(fs.readFile(reader, "a"));
expectType<Dirent[]>(fs.readdirSync(reader, "a", { withFileTypes: true }));
expectType<Promise<void>>(fs.writeFile(writer, "a", "text"));

void fs.readFile(reader, "a");
// @ts-expect-error no capability
void fs.readFile("a");
// @ts-expect-error the wrong one
void fs.readFile(writer, "a");
fs.readFileSync(reader, "a");
// @ts-expect-error no capability
fs.readFileSync("a");
// @ts-expect-error the wrong one
fs.readFileSync(writer, "a");

void fs.open(reader, "a");
// @ts-expect-error no capability
void fs.open("a");
// @ts-expect-error the wrong one
void fs.open(writer, "a");
fs.openSync(reader, "a");
// @ts-expect-error no capability
fs.openSync("a");
// @ts-expect-error the wrong one
fs.openSync(writer, "a");

void fs.readdir(reader, "a");
// @ts-expect-error no capability
void fs.readdir("a");
// @ts-expect-error the wrong one
void fs.readdir(writer, "a");
fs.readdirSync(reader, "a");
// @ts-expect-error no capability
fs.readdirSync("a");
// @ts-expect-error the wrong one
fs.readdirSync(writer, "a");

void fs.opendir(reader, "a");
// @ts-expect-error no capability
void fs.opendir("a");
// @ts-expect-error the wrong one
void fs.opendir(writer, "a");
fs.opendirSync(reader, "a");
// @ts-expect-error no capability
fs.opendirSync("a");
// @ts-expect-error the wrong one
fs.opendirSync(writer, "a");

void fs.stat(reader, "a");
// @ts-expect-error no capability
void fs.stat("a");
// @ts-expect-error the wrong one
void fs.stat(writer, "a");
fs.statSync(reader, "a");
// @ts-expect-error no capability
fs.statSync("a");
// @ts-expect-error the wrong one
fs.statSync(writer, "a");

void fs.lstat(reader, "a");
// @ts-expect-error no capability
void fs.lstat("a");
// @ts-expect-error the wrong one
void fs.lstat(writer, "a");
fs.lstatSync(reader, "a");
// @ts-expect-error no capability
fs.lstatSync("a");
// @ts-expect-error the wrong one
fs.lstatSync(writer, "a");

void fs.access(reader, "a");
// @ts-expect-error no capability
void fs.access("a");
// @ts-expect-error the wrong one
void fs.access(writer, "a");
fs.accessSync(reader, "a");
// @ts-expect-error no capability
fs.accessSync("a");
// @ts-expect-error the wrong one
fs.accessSync(writer, "a");

void fs.exists(reader, "a");
// @ts-expect-error no capability
void fs.exists("a");
// @ts-expect-error the wrong one
void fs.exists(writer, "a");
fs.existsSync(reader, "a");
// @ts-expect-error no capability
fs.existsSync("a");
// @ts-expect-error the wrong one
fs.existsSync(writer, "a");

void fs.realpath(reader, "a");
// @ts-expect-error no capability
void fs.realpath("a");
// @ts-expect-error the wrong one
void fs.realpath(writer, "a");
fs.realpathSync(reader, "a");
// @ts-expect-error no capability
fs.realpathSync("a");
// @ts-expect-error the wrong one
fs.realpathSync(writer, "a");

void fs.readlink(reader, "a");
// @ts-expect-error no capability
void fs.readlink("a");
// @ts-expect-error the wrong one
void fs.readlink(writer, "a");
fs.readlinkSync(reader, "a");
// @ts-expect-error no capability
fs.readlinkSync("a");
// @ts-expect-error the wrong one
fs.readlinkSync(writer, "a");

void fs.writeFile(writer, "a", "b");
// @ts-expect-error no capability
void fs.writeFile("a", "b");
// @ts-expect-error the wrong one
void fs.writeFile(reader, "a", "b");
fs.writeFileSync(writer, "a", "b");
// @ts-expect-error no capability
fs.writeFileSync("a", "b");
// @ts-expect-error the wrong one
fs.writeFileSync(reader, "a", "b");

void fs.appendFile(writer, "a", "b");
// @ts-expect-error no capability
void fs.appendFile("a", "b");
// @ts-expect-error the wrong one
void fs.appendFile(reader, "a", "b");
fs.appendFileSync(writer, "a", "b");
// @ts-expect-error no capability
fs.appendFileSync("a", "b");
// @ts-expect-error the wrong one
fs.appendFileSync(reader, "a", "b");

void fs.mkdir(writer, "a");
// @ts-expect-error no capability
void fs.mkdir("a");
// @ts-expect-error the wrong one
void fs.mkdir(reader, "a");
fs.mkdirSync(writer, "a");
// @ts-expect-error no capability
fs.mkdirSync("a");
// @ts-expect-error the wrong one
fs.mkdirSync(reader, "a");

void fs.mkdtemp(writer, "a");
// @ts-expect-error no capability
void fs.mkdtemp("a");
// @ts-expect-error the wrong one
void fs.mkdtemp(reader, "a");
fs.mkdtempSync(writer, "a");
// @ts-expect-error no capability
fs.mkdtempSync("a");
// @ts-expect-error the wrong one
fs.mkdtempSync(reader, "a");

void fs.rm(writer, "a");
// @ts-expect-error no capability
void fs.rm("a");
// @ts-expect-error the wrong one
void fs.rm(reader, "a");
fs.rmSync(writer, "a");
// @ts-expect-error no capability
fs.rmSync("a");
// @ts-expect-error the wrong one
fs.rmSync(reader, "a");

void fs.rmdir(writer, "a");
// @ts-expect-error no capability
void fs.rmdir("a");
// @ts-expect-error the wrong one
void fs.rmdir(reader, "a");
fs.rmdirSync(writer, "a");
// @ts-expect-error no capability
fs.rmdirSync("a");
// @ts-expect-error the wrong one
fs.rmdirSync(reader, "a");

void fs.unlink(writer, "a");
// @ts-expect-error no capability
void fs.unlink("a");
// @ts-expect-error the wrong one
void fs.unlink(reader, "a");
fs.unlinkSync(writer, "a");
// @ts-expect-error no capability
fs.unlinkSync("a");
// @ts-expect-error the wrong one
fs.unlinkSync(reader, "a");

void fs.symlink(writer, "a", "b");
// @ts-expect-error no capability
void fs.symlink("a", "b");
// @ts-expect-error the wrong one
void fs.symlink(reader, "a", "b");
fs.symlinkSync(writer, "a", "b");
// @ts-expect-error no capability
fs.symlinkSync("a", "b");
// @ts-expect-error the wrong one
fs.symlinkSync(reader, "a", "b");

void fs.chmod(writer, "a", 0o600);
// @ts-expect-error no capability
void fs.chmod("a", 0o600);
// @ts-expect-error the wrong one
void fs.chmod(reader, "a", 0o600);
fs.chmodSync(writer, "a", 0o600);
// @ts-expect-error no capability
fs.chmodSync("a", 0o600);
// @ts-expect-error the wrong one
fs.chmodSync(reader, "a", 0o600);

void fs.utimes(writer, "a", 1, 1);
// @ts-expect-error no capability
void fs.utimes("a", 1, 1);
// @ts-expect-error the wrong one
void fs.utimes(reader, "a", 1, 1);
fs.utimesSync(writer, "a", 1, 1);
// @ts-expect-error no capability
fs.utimesSync("a", 1, 1);
// @ts-expect-error the wrong one
fs.utimesSync(reader, "a", 1, 1);

void fs.truncate(writer, "a");
// @ts-expect-error no capability
void fs.truncate("a");
// @ts-expect-error the wrong one
void fs.truncate(reader, "a");
fs.truncateSync(writer, "a");
// @ts-expect-error no capability
fs.truncateSync("a");
// @ts-expect-error the wrong one
fs.truncateSync(reader, "a");

void fs.rename(both, "a", "b");
// @ts-expect-error no capability
void fs.rename("a", "b");
// @ts-expect-error the wrong one
void fs.rename(reader, "a", "b");
fs.renameSync(both, "a", "b");
// @ts-expect-error no capability
fs.renameSync("a", "b");
// @ts-expect-error the wrong one
fs.renameSync(reader, "a", "b");

void fs.link(both, "a", "b");
// @ts-expect-error no capability
void fs.link("a", "b");
// @ts-expect-error the wrong one
void fs.link(reader, "a", "b");
fs.linkSync(both, "a", "b");
// @ts-expect-error no capability
fs.linkSync("a", "b");
// @ts-expect-error the wrong one
fs.linkSync(reader, "a", "b");

void fs.copyFile(both, "a", "b");
// @ts-expect-error no capability
void fs.copyFile("a", "b");
// @ts-expect-error the wrong one
void fs.copyFile(reader, "a", "b");
// @ts-expect-error the wrong one
void fs.copyFile(writer, "a", "b");
fs.copyFileSync(both, "a", "b");
// @ts-expect-error no capability
fs.copyFileSync("a", "b");
// @ts-expect-error the wrong one
fs.copyFileSync(reader, "a", "b");
// @ts-expect-error the wrong one
fs.copyFileSync(writer, "a", "b");

void fs.cp(both, "a", "b");
// @ts-expect-error no capability
void fs.cp("a", "b");
// @ts-expect-error the wrong one
void fs.cp(reader, "a", "b");
// @ts-expect-error the wrong one
void fs.cp(writer, "a", "b");
fs.cpSync(both, "a", "b");
// @ts-expect-error no capability
fs.cpSync("a", "b");
// @ts-expect-error the wrong one
fs.cpSync(reader, "a", "b");
// @ts-expect-error the wrong one
fs.cpSync(writer, "a", "b");

fs.createReadStream(reader, "a");
// @ts-expect-error no capability
fs.createReadStream("a");
// @ts-expect-error the wrong one
fs.createReadStream(writer, "a");

fs.createWriteStream(writer, "a");
// @ts-expect-error no capability
fs.createWriteStream("a");
// @ts-expect-error the wrong one
fs.createWriteStream(reader, "a");

fs.watch(reader, "a");
// @ts-expect-error no capability
fs.watch("a");
// @ts-expect-error the wrong one
fs.watch(writer, "a");

confinedFs(reader);
confinedFs(both, { cwd: "." });
// @ts-expect-error no capability
confinedFs({ cwd: "." });
// @ts-expect-error the wrong one
confinedFs(network);

void fs.open(writer, "a", "w");
// @ts-expect-error this flag writes
void fs.open(reader, "a", "w");
void fs.open(both, "a", "r+");
// @ts-expect-error this flag writes too
void fs.open(reader, "a", "r+");
// @ts-expect-error this flag reads too
void fs.open(writer, "a", "r+");

// The flag decides what a handle can do, whatever else the capability holds.
const reading = await fs.open(both, "a", "r");
const writing = await fs.open(both, "a", "r+");
expectType<string>(await reading.readFile("utf8"));
void writing.write("x");
// @ts-expect-error opened for reading
void reading.write("x");
void writing.writev([Buffer.of(1)]);
// @ts-expect-error opened for reading
void reading.writev([Buffer.of(1)]);
void writing.writeFile("x");
// @ts-expect-error opened for reading
void reading.writeFile("x");
void writing.appendFile("x");
// @ts-expect-error opened for reading
void reading.appendFile("x");
void writing.truncate(0);
// @ts-expect-error opened for reading
void reading.truncate(0);
void writing.chmod(0o600);
// @ts-expect-error opened for reading
void reading.chmod(0o600);
void writing.utimes(1, 1);
// @ts-expect-error opened for reading
void reading.utimes(1, 1);
void writing.createWriteStream();
// @ts-expect-error opened for reading
void reading.createWriteStream();
