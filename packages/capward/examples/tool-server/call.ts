import type { CallToolResult } from "@modelcontextprotocol/sdk/types.js";
import { authorize, expiring, lend, refusalIn, revocable } from "capward";
import type { Cap, Permission } from "capward";

declare module "capward" {
  interface Permissions {
    "tool.call": true;
  }
}

/** A failure whose message was written for the client. No other message is shown. */
export class ToolError extends Error {}

export function explain(error: unknown): string {
  if (error instanceof ToolError) return error.message;
  const refusal = refusalIn(error);
  if (refusal) return `Refused: ${refusal.code}`;
  const { code, cause } = error as { code?: string; cause?: { code?: string } };
  return `Failed: ${code ?? cause?.code ?? "unknown cause"}`;
}

export type Call = <P extends Permission>(
  grant: Cap<P>,
  signal: AbortSignal,
  work: (cap: Cap<P>) => Promise<string>,
) => Promise<CallToolResult>;

/** Runs each call on a capability that ends when the call returns, is cancelled or takes `ms`. */
export function caller(budget: Cap<"tool.call">, ms: number): Call {
  return async (grant, signal, work) => {
    try {
      // The budget is a capability apart: one on `grant` would be charged for each read and write.
      authorize(budget, "tool.call");
      const text = await lend(grant, (own) =>
        work(expiring(revocable(own, { signal }).cap, { ms }).cap),
      );
      return { content: [{ type: "text", text }] };
    } catch (error) {
      return { content: [{ type: "text", text: explain(error) }], isError: true };
    }
  };
}
