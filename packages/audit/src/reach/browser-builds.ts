// Packages such as `debug` pick a build for browsers or one for Node as they load, and the import
// graph has both. Only browsers' storage is set aside for this: a package could name any file as
// its browser build, and must not be able to hide that way what works in Node.
import { callerOf } from "../finding/trail.js";
import type { Finding } from "../types.js";
import type { Catalogue, Contents } from "./contents.js";

const FOR_BROWSERS =
  /^(react(-dom)?|preact|vue|svelte|solid-js|lit|jquery|@angular\/core|next|nuxt|astro|vite|webpack|parcel|browserify|electron)$/;

function mayBeBundled({ declared }: Contents): boolean {
  const names = [...declared.dependencies, ...declared.devDependencies];
  return declared.browser.length > 0 || names.some((name) => FOR_BROWSERS.test(name));
}

/** Tells whether a finding ends in a dependency's browser build, which this project has no use for. */
export function unusedBrowserBuilds(catalogue: Catalogue): (finding: Finding) => boolean {
  const { all } = catalogue;
  if (all.some((one) => one.info.isProject && mayBeBundled(one))) return () => false;
  return (finding) => {
    const { permission, kind, file } = finding;
    if (!/^storage(\.|$)/.test(permission)) return false;
    const caller = callerOf(finding);
    return all
      .filter(({ info }) => !info.isProject && info.name === caller)
      .flatMap((one) => one.declared.browser.flatMap((path) => one.at(path)))
      .some(({ source }) => kind !== "direct" || source.file === file);
  };
}
