/** The report's style sheet. The page's policy allows it by its hash. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #fff; --ink: #1c2128; --faint: #59636e; --line: #d8dee4; --focus: #0b5fd0;
  --low: #dff0f7; --medium: #fcefb9; --high: #ffc9a3; --critical: #b91c1c;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #14171c; --ink: #e6eaf0; --faint: #9aa5b1; --line: #303741; --focus: #79b8ff;
    --low: #1b3644; --medium: #4d4212; --high: #803d10; --critical: #c62828;
  }
}
* { box-sizing: border-box; }
body { margin: 0; padding: 1.25rem 1.5rem; background: var(--page); color: var(--ink); font: 14px/1.45 system-ui, sans-serif; }
h1 { margin: 0; font-size: 1.4rem; }
h2 { contain: inline-size; margin: 0.75rem 0 0.25rem; min-height: 1.9rem; font-size: 1rem; }
h1, h2, li { overflow-wrap: anywhere; }
p { margin: 0.25rem 0; }
small, footer, .place, search > span { color: var(--faint); font-weight: normal; }
code { font: 13px ui-monospace, monospace; }
search { display: flex; flex-wrap: wrap; gap: 0.5rem 1.25rem; align-items: center; margin-top: 0.75rem; }
input, select, button { padding: 0.2rem 0.5rem; border: 1px solid var(--faint); border-radius: 4px; background: var(--page); color: inherit; font: inherit; }
input { width: 18rem; max-width: 70vw; }
button { cursor: pointer; font-size: 13px; font-weight: normal; }
:focus-visible { outline: 2px solid var(--focus); outline-offset: 1px; }
main { display: grid; grid-template-columns: minmax(0, auto) minmax(22rem, 1fr); gap: 0 1.25rem; }
@media (max-width: 1000px) { main { grid-template-columns: minmax(0, 1fr); } }
.pane { max-height: 66vh; overflow: auto; scroll-padding: 3rem 0 0 12rem; border: 1px solid var(--line); border-radius: 6px; }
table { width: 100%; min-width: min(34rem, 100vw - 4rem); border-spacing: 0; }
th, td { padding: 2px 3px; border-bottom: 1px solid var(--line); }
th { position: sticky; background: var(--page); }
thead th { top: 0; z-index: 1; padding: 6px 3px; font-size: 12px; white-space: pre; vertical-align: bottom; }
tbody th { left: 0; max-width: min(11rem, 30vw); }
#grid button { width: 100%; padding-inline: 0.3rem; border: 0; font-variant-numeric: tabular-nums; }
#grid th button { overflow: hidden; text-align: left; text-overflow: ellipsis; white-space: nowrap; }
#grid .own { font-weight: bold; }
#grid [aria-pressed="true"] { box-shadow: 0 0 0 2px var(--ink); }
.tag { padding: 1px 6px; border-radius: 4px; color: var(--ink); font-size: 12px; }
.reach { border: 1px solid var(--faint); white-space: nowrap; }
.low { background: var(--low); }
.medium { background: var(--medium); }
.high { background: var(--high); }
.critical { background: var(--critical); color: #fff; }
ol { margin: 0; padding: 0; list-style: none; }
ol li { padding: 0.5rem 0.75rem; border-bottom: 1px solid var(--line); }
ol code, ol small, .denied { display: block; margin-top: 2px; }
.denied { font-weight: bold; }
#more { margin: 0.75rem; }
#skipped ul { max-height: 12rem; margin: 0 0 0.75rem; overflow: auto; }
`;
