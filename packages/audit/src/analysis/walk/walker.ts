import type { Node } from "oxc-parser";
import { builtinName } from "../../knowledge/index.js";
import type { Directives } from "../directives.js";
import {
  External,
  Scope,
  Unit,
  type CallSite,
  type Expression,
  type Name,
  type Remark,
  type Site,
  type Store,
} from "../model.js";
import type { How } from "../summary.js";

/** The analysis knows these packages, and does not look inside them. */
const CAPWARD =
  /^(capward|@capward\/(core|runtime|std|threads|typestate|rights))(\/testing|\/unchecked)?$/;

type Visit<T> = (walker: Walker, node: Node, name?: string) => T;

/** The state of one pass over a syntax tree, and what that pass collects. */
export class Walker {
  readonly text: string;
  readonly directives: Directives;
  readonly isModule: boolean;
  readonly top = new Unit("function", undefined);
  readonly module = new Unit("object", undefined);
  readonly exports = new Unit("object", undefined);
  readonly program = new Scope(undefined, true);
  scope: Scope = this.program;
  unit: Unit = this.top;
  /** The nearest function that has a `this` of its own. */
  owner: Unit | undefined;

  readonly sites: Site[] = [];
  readonly calls: CallSite[] = [];
  readonly stores: Store[] = [];
  readonly assignments: {
    readonly target: Name;
    readonly value: Expression | undefined;
    readonly unit: Unit;
    /** The offset from which the same run of the function can read the value. */
    readonly from: number;
  }[] = [];
  readonly remarks: Remark[] = [];
  /** Local names of Capward's `Cap` type and of its namespaces, and casts that may be to one. */
  readonly capNames = new Set<string>();
  readonly casts: { readonly type: Node; readonly start: number; readonly unit: Unit }[] = [];
  readonly aliases = new Map<string, Node>();
  usesCapward = false;
  /** Specifiers that the project maps to built-in modules. */
  builtins: ReadonlyMap<string, string> | undefined;

  readonly #roots = {
    builtin: new Map<string, External>(),
    import: new Map<string, External>(),
    require: new Map<string, External>(),
  };
  readonly #value: Visit<Expression | undefined>;
  readonly #statement: Visit<void>;

  constructor(
    text: string,
    directives: Directives,
    isModule: boolean,
    value: Visit<Expression | undefined>,
    statement: Visit<void>,
  ) {
    this.text = text;
    this.directives = directives;
    this.isModule = isModule;
    this.#value = value;
    this.#statement = statement;
  }

  /** Walks an expression. The caller says what becomes of its value. `name` is for a function. */
  value(node: Node | null | undefined, name?: string): Expression | undefined {
    return node ? this.#value(this, node, name) : undefined;
  }

  values(nodes: readonly Node[]): (Expression | undefined)[] {
    return nodes.map((node) => this.value(node));
  }

  statement(node: Node | null | undefined): void {
    if (node) this.#statement(this, node);
  }

  site(expression: Expression | undefined, how: How): void {
    if (!expression || expression.is === "text" || expression.is === "concat") return;
    if (expression.is !== "either") {
      // Looking at what a call returned, or at a literal, does nothing.
      if (how !== "read" || expression.is === "member" || expression.is === "name")
        this.sites.push({ expression, how, unit: this.unit });
      return;
    }
    this.site(expression.left, how);
    this.site(expression.right, how);
  }

  escape(node: Node | null | undefined): void {
    this.site(this.value(node), "mention");
  }

  read(node: Node | null | undefined): void {
    this.site(this.value(node), "read");
  }

  name(name: string, start: number): Name {
    return { is: "name", start, name, scope: this.scope, binding: undefined };
  }

  /** A name that other files read whenever they like, as they do an export. */
  liveName(name: string, start: number): Name {
    return { ...this.name(name, start), scope: new Scope(this.scope, true) };
  }

  /** Walks code in which an assignment may run before a read that is written above it. */
  unordered<T>(start: number, walk: () => T): T {
    const { hoisted } = this.scope;
    const outer = hoisted.unorderedFrom;
    hoisted.unorderedFrom = Math.min(outer, start);
    const result = walk();
    hoisted.unorderedFrom = outer;
    return result;
  }

  root(from: External["from"], root: string): External {
    let external = this.#roots[from].get(root);
    if (!external) this.#roots[from].set(root, (external = new External(from, root)));
    return external;
  }

  moduleNamed(specifier: string, from: "import" | "require"): External {
    const builtin = this.builtins?.get(specifier) ?? builtinName(specifier);
    if (builtin !== undefined) return this.root("builtin", builtin);
    if (!CAPWARD.test(specifier)) return this.root(from, specifier);
    this.usesCapward = true;
    return this.root("builtin", specifier.endsWith("/unchecked") ? "capward/unchecked" : "capward");
  }

  /** Opens a block's scope, and gives the one to go back to. */
  enter(): Scope {
    const outer = this.scope;
    this.scope = new Scope(outer, false);
    return outer;
  }

  block(statements: readonly Node[]): void {
    const outer = this.enter();
    for (const statement of statements) this.statement(statement);
    this.scope = outer;
  }
}
