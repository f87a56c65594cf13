// One deployment, which two different people must approve.
import { authorize, CapError, claimRoot, limited, requireApproval, type Cap } from "capward";

declare module "capward" {
  interface Permissions {
    deploy: true;
  }
}

const root = claimRoot();
const once = limited(root.grant("deploy"), { uses: 1 }).cap;
root.seal();

function deploy(cap: Cap<"deploy">): string {
  try {
    authorize(cap, "deploy", "production");
    return "deployed";
  } catch (error) {
    if (error instanceof CapError) return error.code;
    throw error;
  }
}

const { cap, approvers } = requireApproval(once, { of: 2, need: 2 });
const [developer, operator] = approvers;

console.log("nobody:", deploy(cap));
developer.approve();
developer.approve();
console.log("the developer, twice:", deploy(cap));
operator.approve();
console.log("both:", deploy(cap));
console.log("again:", deploy(cap));
