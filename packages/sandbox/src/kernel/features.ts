import { landlockVersion } from "./landlock.js";
import { ARCHITECTURE, type Architecture } from "./numbers.js";

/** The first version that keeps signals inside a domain. It came with Linux 6.12. */
const NEEDED_LANDLOCK = 6;

/** What a kernel offers. It is plain data, so that a test can claim less than this one has. */
export interface KernelFeatures {
  readonly architecture: Architecture;
  /** Below 1 if there is no Landlock. */
  readonly landlockVersion: number;
}

export function probeFeatures(): KernelFeatures {
  return { architecture: ARCHITECTURE, landlockVersion: landlockVersion() };
}

/** Why no child can be confined with these, if that is so. */
export function missingFeature({ landlockVersion: version }: KernelFeatures): string | undefined {
  if (version >= NEEDED_LANDLOCK) return undefined;
  const has = version > 0 ? `has version ${version}` : "has none, or it is turned off";
  return `Landlock ${NEEDED_LANDLOCK} (Linux 6.12) is needed, and this kernel ${has}`;
}
