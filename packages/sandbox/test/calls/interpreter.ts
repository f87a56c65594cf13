// Runs a compiled seccomp filter as the kernel would. It shares no constant with the assembler.
import { constants } from "node:os";

const errorName = (number) => Object.entries(constants.errno).findLast(([, n]) => n === number)![0];

function verdictOf(value: number): string {
  if (value === 0x7fff0000) return "allow";
  if (value === 0x7fc00000) return "ask";
  if (value >>> 16 === 5) return errorName(value & 0xffff);
  throw new Error(`unknown verdict ${value}`);
}

/** "allow", "ask" or an error's name. It throws on an unknown instruction or a jump past the end. */
export function interpret(
  filter: Buffer,
  auditArch: number,
  number: number,
  args: readonly (number | bigint)[] = [],
): string {
  const data = Buffer.alloc(64);
  data.writeUInt32LE(number >>> 0, 0);
  data.writeUInt32LE(auditArch, 4);
  args.forEach((arg, i) => data.writeBigUInt64LE(BigInt.asUintN(64, BigInt(arg)), 16 + 8 * i));
  for (let at = 0, accumulator = 0; ; at += 8) {
    const [code, value] = [filter.readUInt16LE(at), filter.readUInt32LE(at + 4)];
    const jump = (isTrue) => 8 * filter.readUInt8(at + (isTrue ? 2 : 3));
    if (code === 0x06) return verdictOf(value);
    if (code === 0x20) accumulator = data.readUInt32LE(value);
    else if (code === 0x54) accumulator = (accumulator & value) >>> 0;
    else if (code === 0x15) at += jump(accumulator === value);
    else if (code === 0x35) at += jump(accumulator >= value);
    else if (code === 0x45) at += jump((accumulator & value) !== 0);
    else throw new Error(`unknown instruction ${code}`);
  }
}
