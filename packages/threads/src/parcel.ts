import type { Part, Recipe } from "@capward/core/unchecked";
import type { Ward } from "./children/ward.js";
import type { LogChannel } from "./shared/log-channel.js";

/** The build puts it in. */
declare const PACKAGE_VERSION: string;
export const VERSION = PACKAGE_VERSION;

/** A restriction on its way to a worker. */
export type Packed = { readonly name: string; readonly keepOpen: boolean } & (
  | { readonly kind: "mirror"; readonly memory: SharedArrayBuffer }
  | { readonly kind: "deadline"; readonly at: number }
  | { readonly kind: "budget"; readonly memory: SharedArrayBuffer; readonly uses: number }
  | { readonly kind: "log"; readonly channel: LogChannel }
);

/** Capabilities as data. Cloning keeps identity, so what was one restriction arrives as one. */
export type Parcel = ReadonlyMap<string, readonly Part<Recipe, Packed>[]>;

/** What the bootstrap file finds as its `workerData`. */
export interface Handover {
  readonly version: string;
  readonly parcel: Parcel;
  readonly entry: string;
  readonly wards: readonly Ward[];
  readonly workerData: unknown;
}

/** Milliseconds on a monotonic clock that all threads share. */
export function sharedNow(): number {
  return Number(process.hrtime.bigint()) / 1e6;
}
