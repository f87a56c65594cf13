// Both have Node's modules, which differ from Node's in ways that are noted where these are used.
export const IS_BUN: boolean = "bun" in process.versions;
export const IS_DENO: boolean = "deno" in process.versions;
