import type { Cap, Permission } from "@capward/core";
import type { HandleBase } from "./handle.js";
import type { StandardSchema } from "./standard-schema.js";

declare const carrying: unique symbol;

/** A state, and the type of the data that a handle has in it. */
export interface MachineState<Data = unknown, HasSchema extends boolean = boolean> {
  readonly schema: StandardSchema | undefined;
  readonly [carrying]?: { readonly data: Data; readonly hasSchema: HasSchema };
}

export type States = Record<string, MachineState>;
type Names<S> = keyof S & string;
type DataOf<S, K> = K extends keyof S
  ? S[K] extends MachineState<infer Data>
    ? Data
    : never
  : never;

/** What the types remember of a transition. They are kept as one flat union, so that a long chain nests nothing. */
export interface MachineStep<
  Name = string,
  From = string,
  To = string,
  Args extends unknown[] = never,
  IsAsync = boolean,
> {
  readonly name: Name;
  readonly from: From;
  readonly to: To;
  readonly args: Args;
  readonly isAsync: IsAsync;
}
type AnyStep = MachineStep<string, string, string, unknown[]>;

type Result<S, T extends AnyStep, X extends AnyStep> = X extends unknown
  ? X["isAsync"] extends true
    ? Promise<Handle<S, T, X["to"]>>
    : boolean extends X["isAsync"]
      ? Handle<S, T, X["to"]> | Promise<Handle<S, T, X["to"]>>
      : Handle<S, T, X["to"]>
  : never;

interface Sending<S, T extends AnyStep> {
  /** Makes a transition that is named at run time. `ERR_CAP_TRANSITION` lists those that are allowed. */
  send<Name extends string>(
    name: Name,
    ...args: Name extends T["name"] ? Extract<T, { name: Name }>["args"] : unknown[]
  ): Result<S, T, Name extends T["name"] ? Extract<T, { name: Name }> : T>;
}

type Methods<S, T extends AnyStep, K> = {
  readonly [X in T as K extends X["from"] ? X["name"] : never]: (
    ...args: X["args"]
  ) => Result<S, T, X>;
};

/** The handle of state `K`, or the union of several, which narrows on `state`. */
export type Handle<S, T extends AnyStep, K> = K extends string ? StateHandle<S, T, K> : never;

/** The handle of one state. Name it with {@link HandleOf}. */
export type StateHandle<S, T extends AnyStep, K extends string> = HandleBase<K, DataOf<S, K>> &
  Sending<S, T> &
  Methods<S, T, K>;

/**
 * A machine's handle in one state or, by default, in any.
 *
 * @example
 * function leave(door: HandleOf<typeof Door, "open">): void { door.lock(); }
 */
export type HandleOf<M, K extends string = string> =
  M extends Machine<infer S, infer T, infer _Initial> ? Handle<S, T, Names<S> & K> : never;

/** What `onTransition` hears. */
export interface TransitionEvent<StateName = string, Name = string> {
  readonly transition: Name;
  readonly from: StateName;
  readonly to: StateName;
}

/** A handle as data. `version` is the machine's, and `formatVersion` that of this layout. */
export interface Snapshot {
  readonly format: "capward-machine";
  readonly formatVersion: 1;
  readonly machine: string;
  readonly version: number;
  readonly state: string;
  readonly data?: unknown;
}

export interface BuildOptions<StateName = string, Name = string, Initial = StateName> {
  readonly initial: Initial;
  /** Appears in errors, snapshots and the Quint module. */
  readonly name?: string;
  /** The version of its snapshots. It defaults to 1. */
  readonly version?: number;
  /** Brings an older snapshot up to date. The result is validated like any other. */
  readonly migrate?: (old: Snapshot) => { readonly state: StateName; readonly data?: unknown };
  /** Hears of each transition just before it takes effect, and stops it by throwing. */
  readonly onTransition?: (event: TransitionEvent<StateName, Name>) => void;
}

/** A schema for each state that has data and was declared without one. */
type MissingSchemas<S> = {
  readonly [
    K in Names<S> as S[K] extends MachineState<undefined> | MachineState<unknown, true> ? never : K
  ]: StandardSchema<DataOf<S, K>>;
};

/** The owner's view of a machine. A handle does not lead back to it. */
export interface Machine<S, T extends AnyStep, Initial> {
  readonly create: (
    ...data: undefined extends DataOf<S, Initial>
      ? [data?: DataOf<S, Initial>]
      : [data: DataOf<S, Initial>]
  ) => Handle<S, T, Initial>;
  /** Whether this is a handle of this machine that can make a transition now. */
  readonly isLive: (handle: unknown) => boolean;
  /** The state and a copy of the data. Functions and instances of classes in it are shared. */
  readonly snapshot: (handle: HandleBase<Names<S>, unknown>) => Snapshot;
  /** Validates a snapshot and gives a new live handle, with its own copy of the data. */
  readonly restore: (
    snapshot: unknown,
    ...schemas: keyof MissingSchemas<S> extends never ? [] : [schemas: MissingSchemas<S>]
  ) => Promise<Handle<S, T, Names<S>>>;
  readonly toMermaid: () => string;
  /** With `attempts`, refusals are steps too, and a variable `last` holds each step's outcome. */
  readonly toQuint: (options?: { readonly attempts?: boolean }) => string;
}

type OneOrMore<S> = Names<S> | readonly [Names<S>, ...Names<S>[]];
type Each<N> = N extends readonly (infer One)[] ? One : N;
type Chosen<S, K> = K extends unknown
  ? undefined extends DataOf<S, K>
    ? { readonly state: K; readonly data?: DataOf<S, K> }
    : { readonly state: K; readonly data: DataOf<S, K> }
  : never;
/** What `run` gives: the target's data, or `{ state, data }` if it chooses among a list. */
type Output<S, To> = To extends string
  ? DataOf<S, To> | (undefined extends DataOf<S, To> ? void : never)
  : Chosen<S, Each<To>>;
type IsAsync<R> = [R] extends [never] ? false : R extends PromiseLike<unknown> ? true : false;
/** `run` may be left out only if there is nothing to choose and no data to give. */
type Running<S, To, Run> = To extends string
  ? undefined extends DataOf<S, To>
    ? unknown
    : { readonly run: Run }
  : { readonly run: Run };

interface Shape<From, To, Run> {
  readonly from: From;
  readonly to: To;
  readonly run?: Run;
}

/** Collects a machine's transitions. Each call gives a new builder. */
export interface MachineBuilder<S, T extends AnyStep = never> {
  transition<
    const Name extends string,
    const From extends OneOrMore<S>,
    const To extends OneOrMore<S>,
    Args extends unknown[] = [],
    const R extends Output<S, To> | PromiseLike<Output<S, To>> = never,
  >(
    name: Name,
    transition: Shape<From, To, (data: DataOf<S, Each<From>>, ...args: Args) => R> & {
      readonly requires?: undefined;
    } & NoInfer<Running<S, To, unknown>>,
  ): MachineBuilder<
    S,
    T | MachineStep<Name, Each<From> & string, Each<To> & string, Args, IsAsync<R>>
  >;

  /** With `requires`, the method and `run` take a capability first. Making the transition is one use of it. */
  transition<
    const Name extends string,
    const From extends OneOrMore<S>,
    const To extends OneOrMore<S>,
    const P extends Permission,
    Args extends unknown[] = [],
    const R extends Output<S, To> | PromiseLike<Output<S, To>> = never,
  >(
    name: Name,
    transition: Shape<From, To, (data: DataOf<S, Each<From>>, cap: Cap<P>, ...args: Args) => R> & {
      readonly requires: P;
      /** What a scoped capability is asked about. */
      readonly target?: (data: DataOf<S, Each<From>>) => string;
    } & NoInfer<Running<S, To, unknown>>,
  ): MachineBuilder<
    S,
    | T
    | MachineStep<Name, Each<From> & string, Each<To> & string, [cap: Cap<P>, ...Args], IsAsync<R>>
  >;

  build<const Initial extends Names<S>>(
    options: BuildOptions<Names<S>, T["name"], Initial>,
  ): Machine<S, T, Initial>;
}
