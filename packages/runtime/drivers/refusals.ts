import { entry, tableDriver } from "../../core/drivers/shared/table.js";
import { MISUSES } from "./refusals/misuses.js";
import { refuseUse } from "./refusals/uses.js";

export const walks = 5;

export default tableDriver({ use: refuseUse, misuse: (name) => entry(MISUSES, name)() });
