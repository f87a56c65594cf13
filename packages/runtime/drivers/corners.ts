import { tableDriver } from "../../core/drivers/shared/table.js";
import { ENDINGS } from "./corners/endings.js";
import { MEMBERS } from "./corners/members.js";
import { RESTRICTIONS } from "./corners/restrictions.js";

export const walks = 5;

export default tableDriver({ ...ENDINGS, ...MEMBERS, ...RESTRICTIONS });
