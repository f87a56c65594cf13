import { CapError } from "@capward/core";
import { Rights } from "../flags/define.js";
import { bitsIn, layoutOf } from "../flags/set.js";
import { freeze } from "../seal.js";
import { endOf } from "./range.js";
import { isArrayBuffer, isUint8Array } from "./realm.js";
import type { Region, RegionBackend } from "./types.js";

/**
 * A back end, and the checked view of its bytes. Hand out `memory` alone.
 *
 * @example
 * const plugin = (memory: BufferBackend["memory"]) => memory.read(0, 16);
 */
export interface BufferBackend extends RegionBackend<Rights> {
  readonly memory: {
    /** A copy, so that no view outlives the right to read. */
    readonly read: (start: number, size: number) => Uint8Array;
    readonly write: (start: number, bytes: Uint8Array) => void;
  };
}

const MAPPED = 0x80;

/**
 * Guards the bytes of `buffer`. Unmapping zeroes them, so that the next owner sees nothing.
 *
 * @example
 * const backend = bufferBackend(new ArrayBuffer(4096));
 * new RegionSet(Rights, { size: 4096, backend }).map(0, 16, Rights.READ);
 */
export function bufferBackend(buffer: ArrayBuffer): BufferBackend {
  if (!isArrayBuffer(buffer)) throw CapError.argument("buffer", "an ArrayBuffer", buffer);
  const bytes = new Uint8Array(buffer, 0, buffer.byteLength);
  const table = new Uint8Array(bytes.length);

  function within(start: number, size: number): number {
    if (bytes.length < table.length)
      throw new CapError("ERR_CAP_ARGUMENT", "The buffer has been detached or has shrunk.");
    return endOf(start, size, 0, table.length);
  }

  function mark({ start, end, rights }: Region<Rights>): void {
    const bits = Number(bitsIn(layoutOf(Rights.all), rights));
    table.fill(MAPPED | bits, start, within(start, end - start));
  }

  function check(start: number, size: number, needed: Rights): void {
    const end = within(start, size);
    const bit = Number(needed.bits);
    for (let at = start; at < end; at++) {
      const entry = table[at] ?? 0;
      if (entry & bit) continue;
      const permission = needed.toString();
      const state = entry ? `holds ${Rights.fromBits(entry ^ MAPPED).toString()}` : "is not mapped";
      throw new CapError(
        entry ? "ERR_CAP_PERMISSION" : "ERR_CAP_SCOPE",
        `${permission} was asked of byte ${at}, which ${state}.`,
        { permission, target: `[${start}, ${end})` },
      );
    }
  }

  return freeze({
    map: mark,
    protect: mark,
    unmap({ start, end }: Region<Rights>) {
      bytes.fill(0, start, within(start, end - start));
      table.fill(0, start, end);
    },
    memory: freeze({
      read(start: number, size: number) {
        check(start, size, Rights.READ);
        return bytes.slice(start, start + size);
      },
      write(start: number, source: Uint8Array) {
        if (!isUint8Array(source)) throw CapError.argument("bytes", "a Uint8Array", source);
        // Copied first: a subclass can report a shorter `length` than `set` would write.
        const copy = new Uint8Array(source);
        check(start, copy.length, Rights.WRITE);
        bytes.set(copy, start);
      },
    }),
  });
}
