import { createRequire } from "node:module";
import type { Register } from "@informalsystems/quint/dist/src/runtime/impl/Context.js";
import {
  rv,
  type RuntimeValue,
} from "@informalsystems/quint/dist/src/runtime/impl/runtimeValue.js";

/** What Quint's evaluator returns: an error on the left, or a value on the right. */
export type Result = Register["value"];

// Resolved from Quint, so that results are instances of the very class that it uses.
const quint = createRequire(import.meta.url).resolve("@informalsystems/quint");
const either = createRequire(quint)("@sweet-monads/either") as {
  left: (error: { code: string; message: string }) => Result;
  right: (value: RuntimeValue) => Result;
};

export const success = either.right;
export const TRUE = success(rv.mkBool(true));
export const FALSE = success(rv.mkBool(false));

export function failure(message: string): Result {
  return either.left({ code: "QNT501", message });
}
