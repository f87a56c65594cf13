// Whether a declaration only grew. The compiler cannot say: two releases' `Cap` are unrelated classes.
import ts from "@tsd/typescript";
function children(node) {
    const all = [];
    ts.forEachChild(node, (child) => void all.push(child));
    return all.filter((child) => !ts.isModifier(child));
}
const alternatives = (node) => (ts.isUnionTypeNode(node) ? [...node.types] : [node]);
const accessOf = (node) => ts.getCombinedModifierFlags(node) &
    (ts.ModifierFlags.Static | ts.ModifierFlags.NonPublicAccessibilityModifier);
const isOmit = (node) => ts.isTypeReferenceNode(node) && node.typeName.getText() === "Omit";
const isOptional = (node) => Boolean(node.questionToken ?? node.dotDotDotToken ?? node.default);
function keepsList(old = [], now = [], side) {
    return (old.every((item, i) => keeps(item, now[i], side)) && now.slice(old.length).every(isOptional));
}
function keepsMembers(old, now, side) {
    const kept = old.members.map((member) => now.members.find((next) => keeps(member, next, side)));
    const mayAdd = (member) => side !== "caller" || kept.includes(member) || isOptional(member);
    return kept.every(Boolean) && now.members.every(mayAdd);
}
export function keeps(old, now, side = "library") {
    if (!old || !now)
        return old === now;
    if (ts.isUnionTypeNode(old) || ts.isUnionTypeNode(now)) {
        const [before, after] = [alternatives(old), alternatives(now)];
        const isKept = before.every((one) => after.some((next) => keeps(one, next, side)));
        return isKept && (side !== "library" || before.length === after.length);
    }
    if (old.kind !== now.kind || accessOf(old) !== accessOf(now))
        return false;
    if (ts.isParameter(old) || ts.isPropertySignature(old)) {
        const mayBecomeOptional = ts.isParameter(old) || side === "caller";
        return ((ts.isParameter(old) || old.name.getText() === now.name.getText()) &&
            Boolean(old.dotDotDotToken) === Boolean(now.dotDotDotToken) &&
            (isOptional(old) === isOptional(now) || (isOptional(now) && mayBecomeOptional)) &&
            keeps(old.type, now.type, side));
    }
    if (!keepsList(old.typeParameters, now.typeParameters, "caller"))
        return false;
    if (ts.isTypeAliasDeclaration(old))
        return keeps(old.type, now.type, "named");
    if (ts.isFunctionLike(old)) {
        const isCallback = side === "caller";
        return ((ts.isFunctionDeclaration(old) || old.name?.getText() === now.name?.getText()) &&
            keepsList(old.parameters, now.parameters, isCallback ? "library" : "caller") &&
            keeps(old.type, now.type, isCallback ? "caller" : "library"));
    }
    if (ts.isTypeLiteralNode(old) || ts.isInterfaceDeclaration(old) || ts.isClassDeclaration(old)) {
        const parents = (node) => node.heritageClauses?.flatMap(({ types }) => [...types]) ?? [];
        return (parents(old).every((parent) => parents(now).some((next) => keeps(parent, next, side))) &&
            keepsMembers(old, now, side));
    }
    if (isOmit(old) && isOmit(now)) {
        const [[whole, keys], [nextWhole, nextKeys]] = [old.typeArguments, now.typeArguments];
        return keeps(whole, nextWhole, side) && keeps(nextKeys, keys, "named");
    }
    const [before, after] = [children(old), children(now)];
    if (before.length === 0)
        return old.getText() === now.getText();
    return before.length === after.length && before.every((child, i) => keeps(child, after[i], side));
}
