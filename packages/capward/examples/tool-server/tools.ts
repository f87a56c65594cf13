// No tool checks a path, URL or program: its capability does, and its type says which one it needs.
import { resolve } from "node:path";
import { fs, net, subprocess, type Cap, type Permission } from "capward";
import { HttpError, stringOf, textOf, type Input } from "./messages.js";

export type Tool<P extends Permission> = (cap: Cap<P>, input: Input) => Promise<object>;

const MAX_RESULT = 1024 * 1024;

export function readFile(home: string): Tool<"fs.read"> {
  return async (cap, { path }) => {
    const stream = fs.createReadStream(cap, resolve(home, stringOf("path", path)));
    return { text: await textOf(stream, MAX_RESULT) };
  };
}

export const fetchUrl: Tool<"net.connect"> = async (cap, input) => {
  const url = stringOf("url", input["url"]);
  if (!URL.canParse(url)) throw new HttpError(400, "url must be an absolute URL.");
  const { status, body } = await net.fetch(cap, url);
  return { status, text: body ? await textOf(body, MAX_RESULT) : "" };
};

export const run: Tool<"process.spawn"> = async (cap, { program, args = [] }) => {
  if (!Array.isArray(args)) throw new HttpError(400, "args must be an array.");
  const words = args.map((arg) => stringOf("Each of args", arg));
  return subprocess.execFile(cap, stringOf("program", program), words, { maxBuffer: MAX_RESULT });
};
