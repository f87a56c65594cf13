/** By Node's name for each. The models are plain ones, since newer features are slow to emulate. */
const PROCESSORS = {
  x64: {
    debian: "amd64",
    compiler: "x86_64-linux-gnu-gcc",
    emulator: "qemu-system-x86_64",
    emulatorPackage: "qemu-system-x86",
    board: "q35",
    model: "Nehalem",
    console: "ttyS0",
  },
  arm64: {
    debian: "arm64",
    compiler: "aarch64-linux-gnu-gcc",
    emulator: "qemu-system-aarch64",
    emulatorPackage: "qemu-system-arm",
    board: "virt",
    model: "cortex-a72",
    console: "ttyAMA0",
  },
};

type Arch = keyof typeof PROCESSORS;
export type Target = (typeof PROCESSORS)[Arch] & { series: string; arch: Arch };

const USAGE = "Usage: npm run kernels -- SERIES x64|arm64 [VITEST ARGUMENTS], as in 6.1 arm64";
const isArch = (name: string): name is Arch => Object.hasOwn(PROCESSORS, name);

export function parseTarget(series = "", arch = ""): Target {
  if (!/^\d+\.\d+$/.test(series)) throw new Error(`"${series}" is no kernel series. ${USAGE}`);
  if (!isArch(arch)) throw new Error(`"${arch}" is no known processor. ${USAGE}`);
  return { ...PROCESSORS[arch], series, arch };
}

/** Debian's cloud kernels have NVMe and ext4 built in, so they start with no modules. */
export function newestKernel(packages: string[], { series, debian }: Target): string {
  const cloud = packages
    .filter((name) => /^linux-image-\d+\.\d+\./.test(name) && name.endsWith(`-cloud-${debian}`))
    .sort(new Intl.Collator("en", { numeric: true }).compare);
  const newest = cloud.findLast((name) => name.startsWith(`linux-image-${series}.`));
  if (newest !== undefined) return newest;
  const offered = [...new Set(cloud.map((name) => /\d+\.\d+/.exec(name)?.[0]))].join(", ");
  throw new Error(`Your apt sources have no Linux ${series}. They have: ${offered || "none"}.`);
}
