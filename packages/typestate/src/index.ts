export { machine, state } from "./machine/builder.js";
export type {
  HandleOf,
  Machine,
  MachineBuilder,
  MachineState,
  MachineStep,
  Snapshot,
  StateHandle,
  TransitionEvent,
} from "./machine/types.js";
export * from "./proofs/index.js";
