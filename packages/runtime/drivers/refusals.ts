import { entry, tableDriver } from "../../core/drivers/shared/table.js";
import { disclosed } from "./refusals/disclosed.js";
import { MISUSES } from "./refusals/misuses.js";
import { refuseUse } from "./refusals/uses.js";

export const walks = 5;

export default tableDriver({
  use: (why, way) => refuseUse(why, way),
  disclosed,
  misuse: (name) => entry(MISUSES, name)(),
});
