import { isCap } from "capward";
process.exitCode = isCap({}) ? 1 : 0;
