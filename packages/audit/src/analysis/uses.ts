// What each site and call of a file does, now that values are known.
import type { Node } from "oxc-parser";
import { factsOf } from "./flow/builtins.js";
import { findsGlobal, shapeOf, type Shape } from "./flow/calls.js";
import { isBuiltin, type Evaluator } from "./flow/evaluator.js";
import { Unit, type Call, type Expression, type External, type Value } from "./model.js";
import type { How, Use } from "./summary.js";
import type { Walker } from "./walk/walker.js";

export type Emit = (unit: Unit, value: Value, how: How, start: number, flag?: Use["flag"]) => void;

const LOADS_ADDON = /\.node$|^(bindings|node-gyp-build|node-gyp-build-optional-packages)$/;
/** Built-ins that look at an object's shape, and call nothing in it. */
const INSPECTS =
  /^(keys|getOwnPropertyNames|getOwnPropertySymbols|hasOwn|hasOwnProperty|isArray|isFrozen|toString|has)$/;

function unresolved(w: Walker, unit: Unit, start: number, api: string): void {
  w.remarks.push({ api, permission: "unresolved", risk: "medium", start, unit });
}

function flagOf(e: Evaluator, callee: External, args: Call["args"]): Use["flag"] {
  const { match } = factsOf(callee);
  const argument = match.kind === "function" && match.flag ? args[match.flag.argument] : undefined;
  if (match.kind !== "function" || !argument) return undefined;
  const isOpen = /open(Sync)?$/.test(match.api.name);
  const objects = e.values(argument).filter((value) => value instanceof Unit);
  const flags =
    objects.length > 0
      ? objects.flatMap(({ members }) => members?.get("flag") ?? members?.get("flags") ?? [])
      : isOpen
        ? [argument]
        : [];
  const texts = flags.map((flag) => e.text(flag));
  if (texts.every((text) => text !== undefined && /^(r|rs|sr|0)$/.test(text))) return undefined;
  return isOpen && texts.every((text) => text !== undefined && /^[waxs]+$/.test(text))
    ? "writes"
    : "both";
}

function passArguments(
  e: Evaluator,
  call: Call,
  unit: Unit,
  { callee, role }: Shape,
  emit: Emit,
): void {
  const inspects =
    callee?.is === "member" &&
    typeof callee.key === "string" &&
    INSPECTS.test(callee.key) &&
    e.values(callee).length === 0;
  call.args.forEach((argument, i) => {
    const { into } = call;
    const isReceiver = i === 0 && (role === "bind" || callee !== call.callee) && role !== "then";
    const flows =
      into !== undefined && i >= into.skip && i - into.skip < into.unit.parameters.length;
    eachSide(argument, (side) => {
      for (const value of e.values(side)) {
        const isNamespace = e.isNamespace(value);
        let how: How = "mention";
        if (inspects || (flows && (into.isOnlyCall || isNamespace)) || (isReceiver && isNamespace))
          how = "read";
        else if (
          role === "interop" ||
          role === "get" ||
          role === "create" ||
          role === "definesExports"
        )
          how = "read";
        else if (role === "pass") how = isNamespace || value instanceof Unit ? "read" : "hold";
        else if (role === "assign" || role === "define") how = i === 0 ? "write" : "hold";
        else if (role === "copiesExports") how = "hold";
        emit(unit, value, how, side.start);
      }
    });
  });
}

function eachSide(expression: Expression | undefined, visit: (side: Expression) => void): void {
  if (expression?.is !== "either") return expression && visit(expression);
  eachSide(expression.left, visit);
  eachSide(expression.right, visit);
}

function useCall(e: Evaluator, call: Call, unit: Unit, emit: Emit): void {
  const { w } = e;
  const { start } = call;
  const shape = shapeOf(e, call);
  const { callee, args, role } = shape;
  passArguments(e, call, unit, shape, emit);
  if (role === "require" || role === "import") {
    const specifier = e.text(args[0]);
    if (specifier === undefined) return unresolved(w, unit, start, `${role}(…)`);
    if (LOADS_ADDON.test(specifier))
      w.remarks.push({
        api: `require("${specifier}")`,
        permission: "native",
        risk: "critical",
        start,
        unit,
      });
    return emit(unit, w.moduleNamed(specifier, role), "load", start);
  }
  if (role === "evaluated" || (role === "eval" && /require|import/.test(e.text(args[0]) ?? "")))
    unresolved(w, unit, start, "require through eval");
  if (role === "interop" || (role === "Function" && findsGlobal(e, args))) return;
  if (role === "get") for (const value of e.values(call)) emit(unit, value, "read", start);
  // `x.constructor.constructor` is `Function`, whatever `x` is.
  if (
    callee?.is === "member" &&
    callee.key === "constructor" &&
    callee.object.is === "member" &&
    callee.object.key === "constructor"
  ) {
    emit(unit, w.root("builtin", "globalThis").child("Function"), "call", start);
  }
  const isFollowed =
    role === "bind" ||
    (role === "then" &&
      e.values(args[0]).every((value) => value instanceof Unit) &&
      args[0]?.is === "known");
  for (const value of e.values(callee)) {
    const how = role === "then" && !isFollowed ? "mention" : isFollowed ? "read" : "call";
    emit(
      unit,
      value,
      how,
      start,
      how === "call" && isBuiltin(value) ? flagOf(e, value, args) : undefined,
    );
  }
}

function namesCap(w: Walker, type: Node | null | undefined, depth = 0): boolean {
  const some = (types: readonly Node[] = []): boolean =>
    depth < 8 && types.some((each) => namesCap(w, each, depth + 1));
  switch (type?.type) {
    case "TSTypeReference": {
      const { typeName: name } = type;
      if (name.type === "TSQualifiedName")
        return (
          name.right.name === "Cap" &&
          name.left.type === "Identifier" &&
          w.capNames.has(name.left.name)
        );
      const alias = name.type === "Identifier" ? w.aliases.get(name.name) : undefined;
      return (
        (name.type === "Identifier" && w.capNames.has(name.name)) ||
        some(alias ? [alias] : type.typeArguments?.params)
      );
    }
    case "TSUnionType":
    case "TSIntersectionType":
      return some(type.types);
    case "TSArrayType":
      return some([type.elementType]);
    case "TSTypeLiteral":
      return some(
        type.members.flatMap((each) =>
          each.type === "TSPropertySignature" && each.typeAnnotation
            ? [each.typeAnnotation.typeAnnotation]
            : [],
        ),
      );
    default:
      return false;
  }
}

export function findUses(e: Evaluator, emit: Emit): void {
  const { w } = e;
  for (const { expression, how, unit } of w.sites) {
    const isHandedBack = unit.isCalledOnce && how === "hold" && unit.returns.includes(expression);
    for (const value of e.values(expression))
      emit(unit, value, isHandedBack ? "read" : how, expression.start);
  }
  for (const { call, unit } of w.calls) useCall(e, call, unit, emit);
  for (const { type, start, unit } of w.capNames.size > 0 ? w.casts : []) {
    if (namesCap(w, type))
      w.remarks.push({ api: "as Cap", permission: "capward", risk: "high", start, unit });
  }
  for (const { comment, problem, range } of w.directives.all) {
    const why =
      problem ?? (range ? undefined : "it is on no function and not at the top of the file");
    if (why)
      w.remarks.push({
        api: `@capward directive: ${why}`,
        permission: "unresolved",
        risk: "critical",
        start: comment.start,
        unit: w.top,
      });
  }
}
