// Analyses the files that the parent names, one answer for each. It is a process of its own because
// deep enough nesting overflows the parser's native stack, which nothing can catch.
import { readSync, writeSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import { answerTo, type Answer } from "./answer.js";
import { lineReader } from "./lines.js";
import { dieWithParent } from "./watchdog.js";

const custom = process.argv.slice(2);

const SIGN_OF_LIFE_MS = 1000;
let lastSent = 0;

function answer(request: string): Answer {
  // The parent's time limit is for one file, not for a batch of large ones.
  if (performance.now() - lastSent > SIGN_OF_LIFE_MS) send("ready");
  return answerTo(request, custom);
}

// A line of JSON each way for each batch. Blocking calls start sooner than Node's own channel, and
// an answer has left before the next batch begins, so a crash is blamed on the right one.
function send(message: Answer[] | "ready"): void {
  const bytes = Buffer.from(`${JSON.stringify(message)}\n`);
  for (let at = 0; at < bytes.length;) at += writeSync(1, bytes, at);
  lastSent = performance.now();
}

dieWithParent();
send("ready");
const receive = lineReader((line) => send((JSON.parse(line) as string[]).map(answer)));
const buffer = Buffer.allocUnsafe(65_536);
const decoder = new StringDecoder();
for (let count; (count = readSync(0, buffer)) > 0;)
  receive(decoder.write(buffer.subarray(0, count)));
