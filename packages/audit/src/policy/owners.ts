import type { PackageInfo, Report } from "../types.js";

/** A finding or a skipped file. */
export interface Located {
  readonly package: string;
  readonly file: string;
}

export type Owners = (item: Located) => PackageInfo | undefined;

/** A name is not enough: the project can share one with a dependency, and so can two copies. */
export function owners(report: Report): Owners {
  const byName = new Map<string, PackageInfo[]>();
  for (const info of report.packages.toSorted((a, b) => b.directory.length - a.directory.length)) {
    byName.set(info.name, [...(byName.get(info.name) ?? []), info]);
  }
  return (item) => {
    const copies = byName.get(item.package) ?? [];
    const around = copies.find(({ directory }) => `${item.file}/`.startsWith(`${directory}/`));
    return around ?? copies.find((info) => info.isProject) ?? copies[0];
  };
}
