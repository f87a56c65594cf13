import { defineScope } from "@capward/core";
import { logged } from "@capward/runtime";
import { untyped, type AnyCap } from "../../../core/drivers/shared/untyped.js";

const anyFile = defineScope("fs", () => true);

/** Each changes how a child's file calls are judged, and must not change what is allowed. */
export const MODES = {
  Child: (files: AnyCap): AnyCap => files,
  LoggedChild: (files: AnyCap): AnyCap => logged(files).cap,
  ServedChild: (files: AnyCap): AnyCap => untyped(files.within(anyFile)),
};
