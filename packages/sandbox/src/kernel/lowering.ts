// Tests run the stand-ins for an older kernel on a newer one, by claiming less than it has:
//   CAPWARD_TEST_FEATURES='{"landlockVersion":2,"hasPidfs":false}'
// The ruleset is lowered too. Nothing can be claimed that the kernel lacks.

const VARIABLE = "CAPWARD_TEST_FEATURES";

function entriesIn(text: string): [string, unknown][] {
  try {
    const given: unknown = JSON.parse(text);
    if (typeof given === "object" && given !== null) return Object.entries(given);
  } catch {
    // Reported below.
  }
  throw new TypeError(`${VARIABLE} must be a JSON object, and is ${JSON.stringify(text)}`);
}

export function lowered<Probed extends object>(
  probed: Probed,
  text = process.env[VARIABLE],
): Probed {
  if (!text) return probed;
  const lower = entriesIn(text).map(([name, most]): [string, number | boolean] => {
    const real: unknown = probed[name as keyof Probed];
    if (typeof real === "number" && Number.isInteger(most))
      return [name, Math.min(real, most as number)];
    if (typeof real === "boolean" && typeof most === "boolean") return [name, real && most];
    throw new TypeError(
      `${VARIABLE} cannot set ${JSON.stringify(name)} to ${JSON.stringify(most)}`,
    );
  });
  return { ...probed, ...Object.fromEntries(lower) };
}
