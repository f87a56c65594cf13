// npm runs this after it has installed a clone, and before it packs one for `npm install git+…`.
import { turbo } from "./workspace.js";

turbo(["build", "--filter=./packages/capward"], { quiet: true });
