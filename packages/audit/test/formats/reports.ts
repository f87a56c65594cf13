export const hops = (...names) => names.map((name) => ({ kind: "package", name }));

export const finding = ({ api = "fs.readFile", ...fields } = {}) => ({
  kind: "direct",
  trail: [],
  package: "shop",
  file: "src/app.ts",
  line: 3,
  column: 7,
  subject: { kind: "api", name: api },
  permission: "fs.read",
  risk: "medium",
  ...fields,
});

const info = (name, isProject) => ({
  name,
  version: "1.0.0",
  directory: isProject ? "." : `node_modules/${name}`,
  isProject,
  dependencies: [],
});

export const report = (findings, skipped = []) => ({
  version: 1,
  findings,
  skipped,
  packages: [...new Set(findings.map((one) => one.package))].map((name) =>
    info(name, name === "shop"),
  ),
  files: 12,
});

export const view = (of, fields = {}) => ({
  report: of,
  title: "Audit of shop",
  colour: false,
  width: 80,
  ...fields,
});

export const small = report(
  [
    finding({ function: "load" }),
    finding({
      line: 9,
      api: "http.request",
      permission: "net.connect",
      risk: "critical",
      function: "handler",
      kind: "traced",
      trail: [{ kind: "function", name: "handler" }, ...hops("axios")],
      denied: "@capward deny net",
    }),
    finding({
      package: "axios",
      file: "node_modules/axios/http.js",
      api: "http.request",
      permission: "net.connect",
      risk: "high",
    }),
  ],
  [{ package: "shop", file: "src/broken.js", reason: "Unexpected token" }],
);

const USES = [
  ["fs.readFile", "fs.read", "medium"],
  ["fs.writeFile", "fs.write", "high"],
  ["http.request", "net.connect", "high"],
  ["net.createServer", "net.listen", "high"],
  ["process.env", "env.read", "low"],
  ["process.env", "env.write", "medium"],
  ["child_process.exec", "process.spawn", "critical"],
  ["worker_threads.Worker", "process.thread", "medium"],
  ["eval", "eval", "critical"],
  ["process.dlopen", "native", "critical"],
  ["postinstall", "install-script", "high"],
  ["require", "unresolved", "medium"],
];

/** `count` findings spread over 500 packages, after those of `small`. */
export function large(count) {
  const findings = Array.from({ length: count - small.findings.length }, (_, index) => {
    const [owner, turn] = [index % 498, Math.floor(index / 498)];
    const [api, permission, risk] = USES[(owner + (turn % (1 + (owner % 7))) * 5) % USES.length];
    const name = `dependency-${owner}`;
    return finding({
      package: name,
      file: `node_modules/${name}/index.js`,
      line: turn + 1,
      api,
      permission,
      risk,
    });
  });
  return report([...small.findings, ...findings], small.skipped);
}

export const NAMES = [
  "\u001b[2J\u009b31m\r\nfake",
  "</script><img src=x>",
  "<!--<script>",
  `"'&amp;\``,
  "a\u202eb\u2066c\u2028",
  "__proto__",
  "constructor",
  "[click](https://example.invalid) {0} \\[",
  "a b#c?%\ud800",
];

export const hostile = report(
  NAMES.map((name) =>
    finding({
      package: name,
      file: name,
      function: name,
      api: name,
      permission: name,
      denied: name,
      risk: "critical",
    }),
  ),
  NAMES.map((name) => ({ package: name, file: name, reason: name })),
);

export const RAW = /(?!\n)[\p{Cc}\p{Cs}\u202e\u2066\u2028]/u;
