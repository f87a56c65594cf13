// What Capward's own packages share. It opens no capability, is not public API, and may change in
// any release.
export { startInCustody } from "./custody.js";
export { clockOr } from "./test-clock.js";
export { compareBy, serialOf } from "./identity.js";
export { emptyList, printable } from "./errors.js";
export { isSlip, refuseMisnamed } from "./misnamed.js";
export { withoutEmptyMembers } from "./capability/compact.js";
export { checkPermission } from "./permissions/names.js";
export { asksOnly } from "./capability/inert.js";
export { heedingOnly } from "./capability/only-scopes.js";
export { endingsOf, grantOf, scopesOf, type Ending } from "./capability/lineage.js";
export { currentDecision } from "./decision/choose.js";
export { startRefundable } from "./decision/refund.js";
export { MEMBER } from "./decision/request.js";
export { ON_REFUSAL } from "./restriction/control.js";
export { onAbort } from "./restriction/signal.js";
