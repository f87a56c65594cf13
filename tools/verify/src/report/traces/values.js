import { Tuple, Unserializable } from "@capward/conformance";
function fieldsOf(value) {
    const isOther = [Array, Set, Map, Tuple, Unserializable].some((kind) => value instanceof kind);
    return typeof value === "object" && !isOther ? Object.entries(value) : undefined;
}
export function field(value, name) {
    return fieldsOf(value)?.find(([key]) => key === name)?.[1];
}
/** The members of a list, set or tuple. */
export function items(value) {
    if (value instanceof Tuple)
        return value.items;
    return value instanceof Set || Array.isArray(value) ? [...value] : [];
}
/** A value as Quint would write it. */
export function show(value) {
    if (typeof value === "string")
        return JSON.stringify(value);
    if (typeof value !== "object")
        return String(value ?? "");
    if (value instanceof Unserializable)
        return "(unserializable)";
    if (value instanceof Map)
        return `Map(${[...value].map(([k, v]) => `${show(k)} -> ${show(v)}`).join(", ")})`;
    const members = items(value).map(show).join(", ");
    if (value instanceof Tuple)
        return `(${members})`;
    if (value instanceof Set)
        return `Set(${members})`;
    const fields = fieldsOf(value);
    if (fields === undefined)
        return `[${members}]`;
    const tag = field(value, "tag");
    if (typeof tag !== "string")
        return `{ ${fields.map(([k, v]) => `${k}: ${show(v)}`).join(", ")} }`;
    const payload = show(field(value, "value"));
    return payload === "()" ? tag : `${tag}(${payload})`;
}
/** Splits a value into its parts by path, so that a change shows where it happened. */
export function leaves(path, value) {
    const fields = field(value, "tag") === undefined ? fieldsOf(value) : undefined;
    if (fields)
        return fields.flatMap(([name, part]) => leaves(`${path}.${name}`, part));
    if (value instanceof Map)
        return [...value].flatMap(([key, part]) => leaves(`${path}[${show(key)}]`, part));
    if (Array.isArray(value) && items(value).some(fieldsOf)) {
        return items(value).flatMap((part, index) => leaves(`${path}[${index}]`, part));
    }
    return [[path, show(value)]];
}
