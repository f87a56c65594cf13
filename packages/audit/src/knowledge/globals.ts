import type { Table } from "./table.js";

export const GLOBALS: readonly Table[] = [
  {
    name: "globalThis",
    functions: [
      ["fetch XMLHttpRequest EventSource", "net.connect", "high", "Sends an HTTP request"],
      [
        "WebSocket WebSocketStream WebTransport RTCPeerConnection",
        "net.connect",
        "high",
        "Opens a network connection",
      ],
      ["Worker SharedWorker", "process.thread", "high", "Runs code in a new thread"],
      ["eval Function", "eval", "high", "Runs a string as code"],
      ["importScripts", "eval", "high", "Downloads scripts and runs them"],
      ["showOpenFilePicker", "fs.read", "medium", "Opens a file that the user picks"],
      [
        "showSaveFilePicker showDirectoryPicker",
        "fs",
        "medium",
        "Reads and writes where the user picks",
      ],
    ],
    aliases: {
      globalThis: "globalThis",
      global: "globalThis",
      window: "globalThis",
      self: "globalThis",
      process: "process",
      navigator: "navigator",
      Deno: "Deno",
      Bun: "Bun",
    },
  },
  {
    name: "navigator",
    functions: [["sendBeacon", "net.connect", "high", "Sends an HTTP request"]],
  },
  {
    name: "navigator.serviceWorker",
    functions: [["register", "process.thread", "high", "Installs a service worker"]],
  },
];
