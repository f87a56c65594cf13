/** Text that is already HTML. Everything else is escaped on its way into the page. */
export class Markup {
    text;
    constructor(text) {
        this.text = text;
    }
}
/** A template of HTML or SVG. Attribute values must be in double quotes. */
export function markup(strings, ...parts) {
    return new Markup(strings.map((text, index) => text + render(parts[index])).join(""));
}
function render(part) {
    if (part === false || part === undefined)
        return "";
    if (part instanceof Markup)
        return part.text;
    if (typeof part === "object")
        return part.map(render).join("");
    return String(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
