/** The report's script. Scanned names reach the page only as text nodes and attribute values. */
export const SCRIPT = String.raw`
const byId = (id) => document.getElementById(id);
const { risks, reaches, packages, permissions, findings } = JSON.parse(byId("data").textContent);
const PAGE = 200;
const grid = byId("grid");
const body = grid.tBodies[0];
const list = byId("findings");
const targets = new WeakMap();
let matching = [];
let listed = [];
let chosen;
let tabStop;

for (const found of findings) {
  const { row, column, path, place, denied = "" } = found;
  found.words = [packages[row].name, permissions[column], path, place, denied].join(" ").toLowerCase();
}

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

function counted(count) {
  return count.toLocaleString("en") + (count === 1 ? " finding" : " findings");
}

function worst(found) {
  return risks[found.reduce((most, one) => Math.max(most, one.risk), 0)];
}

function item({ row, column, risk, path, place, about, denied, reach }) {
  const tag = element("span", "tag " + risks[risk], risks[risk]);
  const node = element("li", "", tag, " ", element("b", "", permissions[column]), " in ", packages[row].name);
  if (reach !== "entry") node.append(" ", element("span", "tag reach", reaches[reach]));
  node.append(element("code", "", path), element("code", "place", place));
  if (about) node.append(element("small", "", about));
  if (denied) node.append(element("span", "denied", "Denied by " + denied));
  return node;
}

function showMore() {
  const from = list.children.length;
  list.append(...listed.slice(from, from + PAGE).map(item));
  byId("more").hidden = list.children.length === listed.length;
  return list.children[from];
}

function choose(button) {
  chosen?.setAttribute("aria-pressed", "false");
  chosen = button;
  chosen?.setAttribute("aria-pressed", "true");
  const target = targets.get(chosen);
  listed = target?.found ?? matching;
  byId("status").textContent = target?.label ?? counted(listed.length);
  byId("clear").hidden = !chosen;
  list.replaceChildren();
  byId("list").scrollTop = 0;
  showMore();
}

function cellButton(text, className, name, found) {
  const button = element("button", className, text);
  const label = name + ": " + counted(found.length);
  button.title = button.ariaLabel = label + ", worst " + worst(found);
  button.tabIndex = -1;
  button.setAttribute("aria-pressed", "false");
  targets.set(button, { label, found });
  return button;
}

function gridRow({ name, isProject }, found, columns) {
  const head = element("th", "", cellButton(name, isProject ? "own" : "", name, found));
  head.scope = "row";
  const cells = columns.map((column) => {
    const here = found.filter((one) => one.column === column);
    if (here.length === 0) return element("td");
    const count = here.length.toLocaleString("en");
    return element("td", "", cellButton(count, worst(here), name + ", " + permissions[column], here));
  });
  return element("tr", "", head, ...cells);
}

// The grid is one tab stop, or the keyboard would need thousands of presses to get past it.
function setTabStop(button) {
  if (tabStop) tabStop.tabIndex = -1;
  tabStop = button;
  if (tabStop) tabStop.tabIndex = 0;
}

// Worst first, so that what a narrow window cuts off matters least.
function columnsOf(found) {
  const levels = new Map();
  for (const { column, risk } of found) levels.set(column, Math.max(risk, levels.get(column) ?? 0));
  return [...levels.keys()].sort((a, b) => levels.get(b) - levels.get(a) || a - b);
}

function showHeadings(columns) {
  const names = ["package", ...columns.map((column) => permissions[column])];
  const headings = names.map((name) => element("th", "", name.replace(/[.-]/, "$&\n")));
  for (const heading of headings) heading.scope = "col";
  grid.tHead.replaceChildren(element("tr", "", ...headings));
}

function filter() {
  const words = byId("query").value.toLowerCase().split(/\s+/);
  const least = Number(byId("risk").value);
  const reach = byId("reach").value;
  const isReached = (one) => (reach === "featured" ? one.isFeatured : reach === "any" || reach === one.reach);
  matching = findings.filter((one) => one.risk >= least && isReached(one) && words.every((word) => one.words.includes(word)));
  const columns = columnsOf(matching);
  showHeadings(columns);
  const rows = packages.map(() => []);
  for (const found of matching) rows[found.row].push(found);
  body.replaceChildren(...rows.flatMap((found, row) => (found.length ? [gridRow(packages[row], found, columns)] : [])));
  setTabStop(body.querySelector("button"));
  choose(undefined);
}

function neighbour(button, key) {
  const cell = button.parentElement;
  const across = key === "ArrowLeft" || key === "ArrowRight";
  const line = across ? [...cell.parentElement.cells] : [...body.rows].map((row) => row.cells[cell.cellIndex]);
  if (key === "ArrowLeft" || key === "ArrowUp") line.reverse();
  return line.slice(line.indexOf(cell) + 1).find((next) => next.firstChild)?.firstChild;
}

body.addEventListener("keydown", (event) => {
  if (event.key === "Escape") choose(undefined);
  if (!event.key.startsWith("Arrow") || event.altKey || event.metaKey) return;
  event.preventDefault();
  neighbour(event.target, event.key)?.focus();
});
body.addEventListener("focusin", ({ target }) => setTabStop(target));
body.addEventListener("click", ({ target }) => {
  if (targets.has(target)) choose(target === chosen ? undefined : target);
});
byId("query").addEventListener("input", filter);
byId("risk").addEventListener("change", filter);
byId("reach").addEventListener("change", filter);
byId("clear").addEventListener("click", () => {
  choose(undefined);
  tabStop?.focus();
});
byId("more").addEventListener("click", () => {
  const first = showMore();
  first.tabIndex = -1;
  first.focus();
});

filter();
`;
