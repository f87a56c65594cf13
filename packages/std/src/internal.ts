// What Capward's own packages share. It is not public API, and may change in any release.
export { report } from "./ending.js";
export { needsOf, READ, READ_WRITE, WRITE, type Needs } from "./fs/call/flags.js";
export { hidesPaths, isHidden, isUnlisted } from "./fs/hidden.js";
export { moving } from "./fs/operations/rename.js";
export type { Area } from "./fs/paths/area.js";
export {
  excludedAs,
  exclusion,
  hasHidden,
  hasPatterns,
  holdsExcludedPath,
  isExcluded,
  meetsTree,
  roughlyExcluded,
  type Exclusions,
} from "./fs/paths/exclusions.js";
export { child, endsInSeparator, linuxRules, macRules, windowsRules } from "./fs/paths/rules.js";
export { fromBytes, native } from "./fs/paths/text.js";
export { linksAndTarget } from "./fs/resolve/lead.js";
export type { Reach } from "./fs/resolve/located.js";
export { at, type Place } from "./fs/resolve/place.js";
export { holdingMethod } from "./fs/resolve/platform.js";
export { areaOf, pathScope } from "./fs/path-scope.js";
export { applyChecked } from "./grant/apply.js";
export {
  checkGrant,
  placeInGrant,
  type CheckedGrant,
  type Place as GrantPlace,
} from "./grant/document.js";
export { doubtsAbout } from "./grant/doubts.js";
export { builtInLike } from "./grant/likely-permission.js";
export { isBuiltIn } from "./grant/permissions.js";
export { socketIn } from "./grant/sockets.js";
export { checkSpare } from "./libraries/ambient-shortage.js";
export { loadKoffi, type Koffi } from "./libraries/koffi-unchecked.js";
export { Destination, type Addresses } from "./net/destination.js";
export { ipaddr, parseHost, targetOf } from "./net/hosts/host.js";
export { proxiedDestinationOf } from "./net/proxy/proxied-destination.js";
export { isAnyProxyNamed } from "./net/proxy/scope.js";
export { openTunnel } from "./net/proxy/tunnel.js";
export { namedSocketAccess, socketScopeOf } from "./net/unix.js";
export { isError, isPromise, isUrl } from "./realm.js";
export { STD_RECIPES } from "./recipe.js";
export * as stdMakers from "./recipes.js";
export { collect } from "./subprocess/collect.js";
export { findProgram, type Program } from "./subprocess/find-unchecked.js";
export { isPlainStdio } from "./subprocess/hazards.js";
export { launch, startGuarded } from "./subprocess/launch-unchecked.js";
export { plan, type SpawnHooks, type Plan } from "./subprocess/plan.js";
export type { Request } from "./subprocess/request.js";
export { fewOf, shown, warn } from "./warning.js";
