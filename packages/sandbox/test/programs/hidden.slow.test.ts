// What `hide` looks like to a child, and that git is never led to record or overwrite a hidden file.
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { canConfine, copyPackages, USERS, workplace } from "./setup.js";

vi.setConfig({ testTimeout: 60_000, hookTimeout: 60_000 });

const SETTINGS = { hide: ["**/.env", "keys", "**/*.pem"], except: ["both.pem"] };
const FILES = `mkdir -p keys/old app only many; echo secret >keys/id; echo secret >app/.env
  echo plain >app/a; echo secret >only/.env; echo secret >both.pem; ln -s .env alias
  ln -s ../app/a keys/out; cp /bin/echo echo.pem
  cd many; seq 3000 | xargs touch; seq -f %g.pem 3000 | xargs touch`;
const python = (code) => `/usr/bin/python3 -c 'import os; ${code}'`;

const SEEN: [name: string, script: string, output: string][] = [
  ["a file is empty", "cat .env app/.env alias keys/id keys/out; wc -c <.env", "0"],
  [
    "to Node too",
    `node -p 'fs.statSync(".env").isFile() + fs.readFileSync(".env", "utf8")'`,
    "true",
  ],
  ["a directory is empty", `ls -A keys; ${python('print(os.listdir("keys"))')}`, "[]"],
  ["a name is not listed", "ls -A app only; echo app/.e*", "app:\na\n\nonly:\napp/.e*"],
  ["a long listing has each other name once", "ls many | sort -n | cmp - <(seq 3000)", ""],
  [
    "a listing can be read again",
    python('d = os.open("app", 0); print(os.listdir(d), os.listdir(d), os.get_inheritable(d))'),
    "['a'] ['a'] False",
  ],
  [
    "a name stays listed for the program that has opened it, and for no other",
    `node -p 'fs.readFileSync("only/.env"); fs.readdirSync("only") + ""'; ls -A only
     . only/.env; exec ls -A only`,
    ".env",
  ],
  ["grep -r passes by", "grep -r -e secret -e plain app only keys", "app/a:plain"],
  ["tar passes by", "tar c app | tar t", "app/\napp/a"],
  ["cp -r passes by", "cp -r app copy; ls -A copy", "a"],
  [
    "the child's own files are not hidden",
    "cd; echo own >.env; cat .env; ls -A | grep env",
    "own\n.env",
  ],
];

const REFUSED = [
  "cat both.pem",
  "echo x >.env",
  "echo x >>alias",
  "cat <>.env",
  "echo x >app/new.pem",
  "echo x >keys/new",
  "truncate -s0 .env",
  "chmod 777 .env",
  "rm .env",
  "rmdir keys/old",
  "mv .env moved",
  "mv app/a .env",
  "mv only moved",
  "ln .env linked",
  "./echo.pem ran",
];

const LARGE = "yes secret | head -c 100000 >.env";
const TRACK = "touch -d '1 hour ago' .env; git add .env; git commit -qm env";
const EDIT = "echo secret again >>.env";
const FILTER = `git config filter.f.clean cat; git config filter.f.smudge cat
  git config filter.f.required true; echo '.env filter=f' >.git/info/attributes`;
/** How the file stands, and whether everyday commands must then succeed. */
const STATES: [name: string, setup: string, passes: boolean][] = [
  ["untracked", "", true],
  ["ignored", "echo .env >.git/info/exclude", true],
  ["tracked", TRACK, true],
  ["tracked and large", `${LARGE}; ${TRACK}`, true],
  ["modified", `${TRACK}; ${EDIT}`, false],
  ["modified and large", `${LARGE}; ${TRACK}; ${EDIT}`, false],
  ["modified, with a required filter", `${FILTER}; ${TRACK}; ${EDIT}`, false],
  ["racily clean", "touch -d tomorrow .env; git add .env; git commit -qm env", false],
];
const EVERYDAY = [
  "git add -A; git commit -qm x",
  "git commit -qam x",
  "git stash -u",
  "git checkout .",
];
const OTHERS = ["git add -f .env", "git reset --hard", "git clean -fdx"];

describe.runIf(canConfine())("a hidden path", () => {
  const top = copyPackages();

  describe.each(USERS)("under %s", (user) => {
    describe("in a child", () => {
      const { run, unconfined, cwd } = workplace(top, user, () => SETTINGS);
      unconfined(FILES);

      test("is there for an unconfined program", () => {
        expect(unconfined("cat .env keys/id; ls -A only; ./echo.pem ran")).toBe(
          "secretsecret\n.env\nran",
        );
      });

      test.each(SEEN)("%s", async (_name, script, output) => {
        expect(await run(script)).toBe(output);
      });

      test.each(REFUSED)("%s is refused", async (script) => {
        expect(await run(script)).toMatch(/Permission denied[^]*exit \d+$/);
        expect(fs.readFileSync(join(cwd, ".env"), "utf8")).toBe("secret");
      });

      test("stays hidden when it is made later, or saved again", async () => {
        unconfined("mkdir late; echo secret >late/.env; echo secret >app/new; mv app/new app/.env");
        expect(await run("cat late/.env app/.env; ls -A late")).toBe("");
      });

      test("does not start when it is a program that is made later", async () => {
        unconfined("cp /bin/echo app/late.pem");
        expect(await run("app/late.pem ran")).toContain("Permission denied");
      });
    });

    describe("that git meets", () => {
      const { run, unconfined, cwd } = workplace(top, user, () => SETTINGS);

      test.each(STATES)(
        "is neither recorded nor overwritten when %s",
        async (name, setup, passes) => {
          const enter = `cd '${name}'`;
          unconfined(`git init -q '${name}'; ${enter}; git config user.name t; git config user.email t@t
          echo a >a; git add a; git commit -qm a; echo secret >.env; ${setup}`);
          const recorded = `${enter}; git ls-files -s .env; git log --all --format=%H -- .env`;
          const state = () => [
            unconfined(recorded),
            fs.readFileSync(join(cwd, name, ".env"), "utf8"),
          ];
          const before = state();
          for (const command of [...EVERYDAY, ...OTHERS]) {
            const output = await run(`${enter}; echo more >>a; ${command}`);
            if (passes && EVERYDAY.includes(command))
              expect(output, command).not.toMatch(/exit \d+$/);
            expect(state(), command).toEqual(before);
            expect(fs.existsSync(join(cwd, name, ".git/index.lock")), command).toBe(false);
          }
        },
      );
    });
  });
});
