// On made-up processes, since a fault here would send a real signal to all of the user's.
import { expect, test } from "vitest";
import { EINVAL, SIGKILL } from "../../src/kernel/constants.js";
import { SIGNAL_HANDLERS } from "../../src/life/signals.js";

const [SIGTERM, CALLER] = [15, 20];

/** Processes from 20 up are members. With `forks`, the first signal comes too late to stop a fork. */
async function kill(target, signal, forks = false) {
  const groups = new Map([10, 11, 20, 21, 22].map((pid) => [pid, pid % 2 ? 11 : 10]));
  const sent: number[] = [];
  const caller: any = {
    tid: CALLER,
    int: (place) => [target, signal][place],
    status: (field) => ({ Tgid: String(CALLER), State: "D" })[field],
    confirm() {},
    isWaiting: true,
  };
  const context: any = {
    isMember: (pid) => pid >= 20 && groups.has(pid),
    later: (work) => work(),
    members: {
      list: () => [...groups.keys()],
      groupOf: (pid) => groups.get(pid),
      signal: (pid) => (sent.push(pid), forks && groups.set(24, 10)),
    },
  };
  return { answer: await SIGNAL_HANDLERS.kill(caller, context), sent };
}

test("a signal to -1 reaches every member but its sender", async () => {
  expect(await kill(-1, SIGTERM)).toEqual({ answer: 0, sent: [21, 22] });
});

test("a signal to a shared group reaches only its members", async () => {
  expect(await kill(0, SIGTERM)).toEqual({ answer: 0, sent: [20, 22] });
  expect(await kill(-11, SIGTERM)).toEqual({ answer: 0, sent: [21] });
});

test("only a signal that cannot be caught follows a fork", async () => {
  expect((await kill(0, SIGKILL, true)).sent).toEqual([20, 22, 24]);
  expect((await kill(0, SIGTERM, true)).sent).toEqual([20, 22]);
});

test("a number that is no signal is an error", async () => {
  await expect(kill(0, 65)).rejects.toEqual({ number: EINVAL });
});
