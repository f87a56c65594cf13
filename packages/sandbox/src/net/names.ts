// The child's resolver is the owner. It looks nothing up: each name gets an address that stands for
// it, and is judged, with its port, when the child connects to that address.
import { readFileSync } from "node:fs";
import { Socket } from "node:net";
import { parseHost } from "@capward/std/internal";
import { EAGAIN } from "../kernel/constants.js";
import { fail, withDescriptor } from "../kernel/syscall-unchecked.js";
import type { Caller } from "../serve/caller.js";
import type { Endpoint } from "./address.js";
import { install, socketPair } from "./sockets-unchecked.js";

/** Makes the C library ask over TCP, and for the name as it is written. */
export const RESOLVER_OPTIONS = "use-vc ndots:0";

const BLOCK = [127, 203];
const MAX_NAMES = 65_000;
const MAX_CONVERSATIONS = 256;
const HEADER = 12;
const TYPE_A = 1;
const FAILURE = 2;
const NO_SUCH_NAME = 3;

function wordsOf(file: string): string[][] {
  try {
    const lines = readFileSync(file, "latin1").split("\n");
    return lines.map((line) => line.replace(/#.*/, "").trim().split(/\s+/));
  } catch {
    return [];
  }
}

/** The names that /etc/hosts has for an address. The child reads those without asking. */
export function localNames(address: string): string[] {
  return wordsOf("/etc/hosts").flatMap(([first = "", ...names]) =>
    parseHost(first)?.name === address ? names.filter((name) => parseHost(name)) : [],
  );
}

export function isResolver({ address, port }: Endpoint): boolean {
  const isNamed = ([key, value = ""]: string[]): boolean =>
    key === "nameserver" && parseHost(value)?.name === address;
  return port === 53 && (address === "127.0.0.1" || wordsOf("/etc/resolv.conf").some(isNamed));
}

export class Names {
  readonly #names: string[] = [];
  readonly #numbers = new Map<string, number>();
  readonly #conversations = new Set<Socket>();

  constructor(signal: AbortSignal) {
    signal.addEventListener("abort", () => this.#conversations.forEach((one) => one.destroy()));
  }

  /** The name that an address stands for, if it does. */
  behind(address: string): string | undefined {
    const [a, b, high = 0, low = 0] = address.split(".").map(Number);
    return a === BLOCK[0] && b === BLOCK[1] ? this.#names[high * 256 + low - 1] : undefined;
  }

  #numberOf(name: string): number | undefined {
    if (!this.#numbers.has(name) && this.#names.length < MAX_NAMES)
      this.#numbers.set(name, this.#names.push(name));
    return this.#numbers.get(name);
  }

  /** The reply to one DNS message. It throws if that is cut short. */
  #reply(query: Buffer): Buffer {
    const labels: string[] = [];
    let at = HEADER;
    for (let length; (length = query.readUInt8(at++)) > 0; at += length)
      labels.push(query.toString("latin1", at, at + length));
    const wantsAddress = query.readUInt16BE(at) === TYPE_A;
    const host = parseHost(labels.join("."));
    const number = host && !host.address && wantsAddress ? this.#numberOf(host.name) : undefined;
    const code = !host || host.address ? NO_SUCH_NAME : wantsAddress && !number ? FAILURE : 0;
    const header = [0x81, 0x80 | code, 0, 1, 0, number ? 1 : 0, 0, 0, 0, 0];
    // A pointer to the question's name, its type and class, a minute to live, and four bytes.
    const record = number
      ? [0xc0, HEADER, 0, 1, 0, 1, 0, 0, 0, 60, 0, 4, ...BLOCK, number >> 8, number & 255]
      : [];
    const body = [
      query.subarray(0, 2),
      Buffer.from(header),
      query.subarray(HEADER, at + 4),
      Buffer.from(record),
    ];
    const reply = Buffer.concat([Buffer.alloc(2), ...body]);
    reply.writeUInt16BE(reply.length - 2);
    return reply;
  }

  /** Connects the caller's socket to this resolver. */
  converse(caller: Caller, flags: number): void {
    if (this.#conversations.size >= MAX_CONVERSATIONS) fail(EAGAIN);
    const [ours, theirs] = socketPair(0);
    const socket = new Socket({ fd: ours, readable: true, writable: true }).unref();
    this.#conversations.add(socket);
    let input = Buffer.alloc(0);
    socket.on("error", () => undefined).on("close", () => this.#conversations.delete(socket));
    socket.on("data", (chunk) => {
      input = Buffer.concat([input, chunk]);
      try {
        for (let end; input.length >= 2 && input.length >= (end = 2 + input.readUInt16BE());) {
          // A child that asks and does not read would fill the owner's memory.
          if (!socket.write(this.#reply(input.subarray(2, end)))) return void socket.destroy();
          input = input.subarray(end);
        }
      } catch {
        socket.destroy();
      }
      // One piece for each turn of the event loop.
      socket.pause();
      setImmediate(() => socket.resume());
    });
    withDescriptor(theirs, (fd) => install(caller, fd, flags));
  }
}
