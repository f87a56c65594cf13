import { audit as built } from "@capward/audit";
import { audit } from "../../src/index.js";
import { folder } from "../cli/run.js";

const project = (files) => folder({ "package.json": { name: "app" }, ...files });

/** Audits a temporary project that has these files, in this process. */
export const audited = (files, options = {}) => audit(project(files), options);

/** The same with the build, which analyses in child processes and outlives their crashes. */
export const auditedInChildren = (files, options = {}) => built(project(files), options);
