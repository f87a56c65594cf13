// Reports what a worker finds. It is CommonJS, where a file can tell whether it is the main module.
import threads = require("node:worker_threads");

async function look(): Promise<string[]> {
  const { allows, tryClaimRoot } = await import("@capward/core");
  const { takeCaps } = await import("@capward/threads");
  const { workerData } = await import("node:worker_threads");
  const { own, questions = [] } = workerData as { own: true; questions?: string[][] };
  const { cap } = takeCaps({ cap: ["fs", "net", "env", "process"] });
  const isFaithful = ([, permission, inside, outside]: string[]): boolean =>
    allows(cap, permission as "fs", inside) && !allows(cap, permission as "fs", outside);
  process.env["CAPWARD_SHARED"] = "1";
  const facts = {
    "is the main module": require.main === module,
    "has its own workerData": own && !("parcel" in threads.workerData),
    "has its file in argv": process.argv[1] === __filename,
    "has no root": tryClaimRoot() === undefined,
    "has the first environment": process.env["CAPWARD_READ"] === "1",
  };
  return [
    ...Object.entries(facts).flatMap(([fact, isTrue]) => (isTrue ? fact : [])),
    ...questions.filter(isFaithful).map(([name]) => String(name)),
  ];
}

void look().then((seen) => threads.parentPort?.postMessage(seen));
