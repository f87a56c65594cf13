import type { Figure } from "./measure.js";

const suite = (await import(`./suites/${process.argv[2]}.js`)) as {
  default: () => Promise<Figure[]>;
};
process.stdout.write(JSON.stringify(await suite.default()));
