// Runs in the page, which holds this file's compiled text: it can import nothing.
function find(selector, kind) {
    const element = document.querySelector(selector);
    if (!(element instanceof kind))
        throw new Error(`the page has no ${selector}`);
    return element;
}
const viewer = find("#viewer", HTMLElement);
const select = find("#viewer select", HTMLSelectElement);
const stage = find("#stage", HTMLElement);
const back = find("#back", HTMLButtonElement);
const next = find("#next", HTMLButtonElement);
let position = 0;
function go(step) {
    const frames = stage.querySelectorAll(".frame");
    const last = frames.length - 1;
    const wasOpen = frames[position]?.querySelector("details")?.open ?? false;
    position = Math.max(0, Math.min(step, last));
    frames.forEach((frame, index) => (frame.hidden = index !== position));
    frames[position]?.querySelector("details")?.toggleAttribute("open", wasOpen);
    stage.querySelectorAll("li").forEach((item, index) => {
        item.ariaCurrent = index === position ? "step" : null;
        if (index === position)
            item.parentElement?.scrollTo(0, item.offsetTop - 160);
    });
    back.disabled = position === 0;
    next.disabled = position >= last;
    find("#position", HTMLElement).textContent = `step ${position} of ${last}`;
}
function load(id) {
    const template = [...document.querySelectorAll("template")].find((t) => t.dataset.trace === id);
    if (!template)
        return false;
    select.value = id;
    stage.replaceChildren(template.content.cloneNode(true));
    stage
        .querySelectorAll("li")
        .forEach((item, index) => item.addEventListener("click", () => go(index)));
    go(0);
    return true;
}
function follow() {
    if (load(location.hash.slice(1)))
        viewer.scrollIntoView({ block: "center" });
}
select.addEventListener("change", () => load(select.value));
back.addEventListener("click", () => go(position - 1));
next.addEventListener("click", () => go(position + 1));
addEventListener("hashchange", follow);
// A second click on the same link changes no hash.
addEventListener("click", ({ target }) => {
    if (target instanceof HTMLAnchorElement && target.hash === location.hash)
        follow();
});
addEventListener("keydown", (event) => {
    const move = event.key === "ArrowRight" ? 1 : event.key === "ArrowLeft" ? -1 : 0;
    if (move === 0 || event.altKey || event.ctrlKey || event.metaKey)
        return;
    event.preventDefault();
    go(position + move);
});
if (!load("runtime/scenario-revokeOneOfTwoTest"))
    load(select.value);
follow();
export {};
