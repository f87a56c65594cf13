// Just enough of an assembler for seccomp's filters.
import {
  ENOSYS,
  SECCOMP_RET_ALLOW,
  SECCOMP_RET_ERRNO,
  SECCOMP_RET_USER_NOTIF,
} from "./constants.js";
import { AUDIT_ARCH, FIRST_UNKNOWN, numberOf, type Architecture, type Syscall } from "./numbers.js";

type Instruction = readonly [code: number, ifTrue: number, ifFalse: number, value: number];
export type Code = readonly Instruction[];

const LOAD = 0x20;
const RETURN = 0x06;
const EQUALS = 0x15;
const AT_LEAST = 0x35;
const SHARES_BIT = 0x45;
const AND = 0x54;
const INSTRUCTION_BYTES = 8;
/** Where `struct seccomp_data` has its fields. Each argument is a low half and then a high one. */
const OFFSET = { number: 0, architecture: 4, arguments: 16 };
const HALF_BYTES = 4;

const load = (offset: number): Instruction => [LOAD, 0, 0, offset];
const give = (verdict: number): Code => [[RETURN, 0, 0, verdict]];

export const ALLOW: Code = give(SECCOMP_RET_ALLOW);
/** The call waits for the owner's answer. With no owner it fails. */
export const ASK: Code = give(SECCOMP_RET_USER_NOTIF);
export const refuse = (errno: number): Code => give(SECCOMP_RET_ERRNO | errno);

export function canAsk(code: Code): boolean {
  return code.some(
    ([operation, , , value]) => operation === RETURN && value === SECCOMP_RET_USER_NOTIF,
  );
}

/** The low half of an argument, which is all that the kernel reads of an `int`. */
const argument = (place: number, half = 0): Instruction =>
  load(OFFSET.arguments + HALF_BYTES * (2 * place + half));

export function ifIs(place: number, value: number, then: Code, mask = 0xffffffff): Code {
  return [argument(place), [AND, 0, 0, mask], [EQUALS, 0, then.length, value], ...then];
}

export function ifHas(place: number, bits: number, then: Code): Code {
  return [argument(place), [SHARES_BIT, 0, then.length, bits], ...then];
}

export function ifNull(place: number, then: Code): Code {
  const high: Code = [argument(place, 1), [EQUALS, 0, then.length, 0], ...then];
  return ifIs(place, 0, high);
}

/** Each call's code must end in a verdict. Calls that are not named are allowed. */
export function assemble(
  rows: Iterable<{ readonly name: Syscall; readonly rule: Code }>,
  architecture: Architecture,
): Buffer {
  const program: Instruction[] = [
    load(OFFSET.architecture),
    [EQUALS, 1, 0, AUDIT_ARCH[architecture]],
    ...refuse(ENOSYS),
    load(OFFSET.number),
    // This takes in x32's numbers too.
    [AT_LEAST, 0, 1, FIRST_UNKNOWN],
    ...refuse(ENOSYS),
  ];
  for (const { name, rule } of rows) {
    const number = numberOf(name, architecture);
    if (number !== undefined) program.push([EQUALS, 0, rule.length, number], ...rule);
  }
  program.push(...ALLOW);
  const bytes = Buffer.alloc(program.length * INSTRUCTION_BYTES);
  program.forEach(([code, ifTrue, ifFalse, value], i) => {
    bytes.writeUInt16LE(code, i * INSTRUCTION_BYTES);
    bytes.writeUInt8(ifTrue, i * INSTRUCTION_BYTES + 2);
    bytes.writeUInt8(ifFalse, i * INSTRUCTION_BYTES + 3);
    bytes.writeUInt32LE(value >>> 0, i * INSTRUCTION_BYTES + 4);
  });
  return bytes;
}
