// Just enough of an assembler for seccomp's filters.
import { ENOSYS } from "./constants.js";
import { ARCHITECTURE, AUDIT_ARCH, FIRST_UNKNOWN, numberOf, type Syscall } from "./numbers.js";

type Instruction = readonly [code: number, ifTrue: number, ifFalse: number, value: number];
export type Code = readonly Instruction[];

const load = (offset: number): Instruction => [0x20, 0, 0, offset];
const give = (verdict: number): Code => [[0x06, 0, 0, verdict]];
const EQUALS = 0x15;
const AT_LEAST = 0x35;
const SHARES_BIT = 0x45;
const AND = 0x54;

export const ALLOW: Code = give(0x7fff0000);
/** The call waits for the owner's answer. With no owner it fails. */
export const ASK: Code = give(0x7fc00000);
export const refuse = (errno: number): Code => give(0x00050000 | errno);

/** The low half of an argument, which is all that the kernel reads of an `int`. */
const argument = (place: number): Instruction => load(16 + 8 * place);

export function ifIs(place: number, value: number, then: Code, mask = 0xffffffff): Code {
  return [argument(place), [AND, 0, 0, mask], [EQUALS, 0, then.length, value], ...then];
}

export function ifHas(place: number, bits: number, then: Code): Code {
  return [argument(place), [SHARES_BIT, 0, then.length, bits], ...then];
}

export function ifNull(place: number, then: Code): Code {
  const high: Code = [load(20 + 8 * place), [EQUALS, 0, then.length, 0], ...then];
  return ifIs(place, 0, high);
}

/** Each call's code must end in a verdict. Calls that are not named are allowed. */
export function assemble(rules: ReadonlyMap<Syscall, Code>): Buffer {
  const program: Instruction[] = [
    load(4),
    [EQUALS, 1, 0, AUDIT_ARCH[ARCHITECTURE]],
    ...refuse(ENOSYS),
    load(0),
    // This takes in x32's numbers too.
    [AT_LEAST, 0, 1, FIRST_UNKNOWN],
    ...refuse(ENOSYS),
  ];
  for (const [name, code] of rules) {
    const number = numberOf(name);
    if (number !== undefined) program.push([EQUALS, 0, code.length, number], ...code);
  }
  program.push(...ALLOW);
  const bytes = Buffer.alloc(program.length * 8);
  program.forEach(([code, ifTrue, ifFalse, value], i) => {
    bytes.writeUInt16LE(code, i * 8);
    bytes.writeUInt8(ifTrue, i * 8 + 2);
    bytes.writeUInt8(ifFalse, i * 8 + 3);
    bytes.writeUInt32LE(value >>> 0, i * 8 + 4);
  });
  return bytes;
}
