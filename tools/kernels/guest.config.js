// Vitest's settings in the guest.
export default {
  test: {
    dir: "test/guards",
    reporters: ["default", "json"],
    outputFile: "/out/report.json",
    // Node loads the built packages itself: transforming them is slow under emulation.
    server: { deps: { external: [/\/dist\//] } },
  },
};
