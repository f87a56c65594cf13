export * from "@capward/core";
export * from "@capward/rights";
export * from "@capward/runtime";
export * from "@capward/sandbox";
export * from "@capward/std";
export * from "@capward/threads";
export * from "@capward/typestate";
