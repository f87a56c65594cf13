// A step that needs a check takes the check's proof, so it cannot be called first.
import { CapError, claimRoot, defineProof, file, fs, type Cap, type Proof } from "capward";

const manifest = new URL("../../package.json", import.meta.url);

// In a program, the issuer stays private to the module that does the check.
const licensed = defineProof("licence checked");

async function checkLicence(cap: Cap<"fs.read">): Promise<Proof<"licence checked">> {
  const { license } = JSON.parse(await fs.readFile(cap, manifest, "utf8")) as { license?: string };
  if (license === undefined) throw new Error("package.json names no licence");
  console.log(`Licence: ${license}`);
  return licensed.issueOnce();
}

function release(title: string, proof: Proof<"licence checked">): void {
  try {
    licensed.verifier.verify(proof);
    console.log(`${title}: released`);
  } catch (error) {
    if (!(error instanceof CapError)) throw error;
    console.log(`${title}: ${error.code}`);
  }
}

const root = claimRoot();
const readManifest = root.grant("fs.read").within(file(manifest));
root.seal();

const proof = await checkLicence(readManifest);
release("After the check", proof);
release("With the same proof again", proof);
release("With a home-made proof", defineProof("licence checked").issue());
