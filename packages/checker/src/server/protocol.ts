// What Quint 0.35 expects of a server: see its dist/src/apalache.js.
import { Server, ServerCredentials, type handleUnaryCall } from "@grpc/grpc-js";
import { fromJSON, type ServiceDefinition } from "@grpc/proto-loader";
import { ReflectionService } from "@grpc/reflection";
import { formatTrace } from "../itf/trace.js";
import { printable } from "../printable.js";
import { describeAnswer, type Answer } from "./answer.js";

const MAX_REQUEST_BYTES = 256 * 2 ** 20;

export interface Command {
  readonly cmd: string;
  readonly config: string;
}

export type Reply = { success: string } | { failure: { errorType: string; data: string } };

const text = (id: number) => ({ type: "string", id });

// Quint learns these messages by reflection, so only their fields' names are fixed.
const MESSAGES = {
  CmdRequest: { fields: { cmd: text(1), config: text(2) } },
  CmdError: { fields: { errorType: text(1), data: text(2) } },
  CmdResponse: {
    oneofs: { result: { oneof: ["success", "failure"] } },
    fields: { success: text(1), failure: { type: "CmdError", id: 2 } },
  },
  CmdExecutor: {
    methods: { run: { requestType: "CmdRequest", responseType: "CmdResponse", comment: "" } },
  },
};

const DEFINITION = fromJSON(
  { nested: { shai: { nested: { cmdExecutor: { nested: MESSAGES } } } } },
  { defaults: true },
);

export const EXECUTOR = DEFINITION["shai.cmdExecutor.CmdExecutor"] as ServiceDefinition;

/** Listens on loopback. Port 0 means any free one. */
export function listen(
  port: number,
  run: handleUnaryCall<Command, Reply>,
): Promise<{ port: number; server: Server }> {
  const server = new Server({ "grpc.max_receive_message_length": MAX_REQUEST_BYTES });
  server.addService(EXECUTOR, { run });
  new ReflectionService(DEFINITION).addToServer(server);
  return new Promise((resolve, reject) => {
    server.bindAsync(`127.0.0.1:${port}`, ServerCredentials.createInsecure(), (error, bound) => {
      if (error) reject(new Error(`cannot listen on 127.0.0.1:${port}: ${error.message}`));
      else resolve({ port: bound, server });
    });
  });
}

export function refusal(message: string): Reply {
  const data = JSON.stringify({ msg: printable(message) });
  return { failure: { errorType: "UNEXPECTED", data } };
}

export function replyTo(answer: Answer): Reply {
  const { engine } = answer;
  if (answer.verdict === "unknown") return refusal(describeAnswer(answer));
  if (answer.verdict === "holds") return { success: JSON.stringify({ engine }) };
  const meta: Record<string, string> =
    answer.verdict === "violated"
      ? { status: "violation", invariant: answer.invariant, engine }
      : { status: "deadlock", engine };
  const data = JSON.stringify({
    pass_name: "BoundedChecker",
    error_data: {
      checking_result: answer.verdict === "violated" ? "Error" : "Deadlock",
      counterexamples: [JSON.parse(formatTrace(answer.trace, meta))],
    },
  });
  return { failure: { errorType: "PASS_FAILURE", data } };
}
