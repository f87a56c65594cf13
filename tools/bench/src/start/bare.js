// An empty module, to time the start of Node itself.
process.exitCode = 0;
export {};
