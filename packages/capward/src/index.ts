export * from "@capward/core";
export * from "@capward/std";
