// Tells an outage, which passes, from a fault in the set-up, which someone must mend.
import { CapError } from "@capward/core";

const LOGIN = "Check the pool's user and password, and that the server lets that role log in";
const DATABASE = "Create the database, or correct its name in the pool's settings";
const TLS = "Correct the pool's ssl setting, or the server's certificate";

function remedyFor(code: string, message: string, schema: string): string | undefined {
  if (code.startsWith("28")) return LOGIN;
  if (code === "3D000") return DATABASE;
  if (code === "42501")
    return `The role needs CONNECT on the database, USAGE on the schema "${schema}", EXECUTE on its functions, and SELECT, INSERT, UPDATE and DELETE on its tables. To make or upgrade them, open the store once as a role that owns the schema or may create it`;
  if (/^(3F000|42P01|42703|42883)$/.test(code))
    return `The schema "${schema}" is not as openStore made it. Restore it, or open the store on a new one`;
  if (/CERT|^UNABLE_TO_VERIFY_LEAF/.test(code)) return TLS;
  // pg gives no code, and PgBouncer one for everything. Neither translates its messages.
  if (code !== "" && code !== "08P01") return undefined;
  if (/authentication failed|password must be a|no such user/.test(message)) return LOGIN;
  if (message.includes("no such database")) return DATABASE;
  return /does not support SSL|SSL required/.test(message) ? TLS : undefined;
}

export function failureOf(cause: unknown, schema: string): CapError {
  const given = Object(cause) as { message?: string; code?: unknown };
  const code = typeof given.code === "string" ? given.code : "";
  const why = (given.message || code || "no reason was given").replace(/\.$/, "");
  // The schema's own functions raise this class, with a message that says what to do.
  if (/^CW...$/.test(code)) return new CapError("ERR_CAP_UNSUPPORTED", `${why}.`, { cause });
  const remedy = remedyFor(code, why, schema);
  return remedy === undefined
    ? new CapError("ERR_CAP_UNAVAILABLE", `The database did not serve the call: ${why}.`, { cause })
    : new CapError("ERR_CAP_UNSUPPORTED", `The database refused: ${why}. ${remedy}.`, { cause });
}
