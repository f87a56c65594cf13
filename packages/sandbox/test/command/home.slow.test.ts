import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { asEachUser } from "./setup.js";

asEachUser((project) => {
  function withHome() {
    const names = [".secret", ".config/tool/rc", ".config/other/rc", "dotfiles/vimrc", ".npm/old"];
    const made = project(Object.fromEntries(names.map((name) => [`../home/${name}`, `${name}\n`])));
    const { home } = made;
    symlinkSync("dotfiles/vimrc", `${home}/.vimrc`);
    return { ...made, read: (name: string) => readFileSync(`${home}/${name}`, "utf8") };
  }

  test("what is granted appears in the private home, and nothing else does", async () => {
    const { sh, home, read, exec } = withHome();
    const script = "cat ~/.vimrc ~/.config/tool/rc ~/.secret ~/.config/other/rc ~/.npm/../.secret";
    expect((await exec(["sh", "-c", script])).stdout).toContain(".secret");
    const flags = ["--read", `${home}/.vimrc`, "--read", `${home}/.config/tool`];
    const { stdout, stderr } = await sh(
      [...flags, "--write", `${home}/.npm`],
      `echo new > ~/.npm/new; echo x >> ~/.vimrc; touch ~/.history ~/.config/made; ${script}`,
    );
    expect(stdout).toBe("dotfiles/vimrc\n.config/tool/rc\n");
    expect([read(".npm/new"), read(".npm/old")]).toEqual(["new\n", ".npm/old\n"]);
    expect(read(".vimrc")).toBe("dotfiles/vimrc\n");
    expect([".history", ".config/made"].filter((name) => existsSync(`${home}/${name}`))).toEqual(
      [],
    );
    expect(stderr).not.toContain("touch:");
  });

  test.for([".secret", ".config/other/rc"])("a hint names the real ~/%s", async (name) => {
    const { sh } = withHome();
    const { stderr } = await sh([], `cat ~/${name} 2>/dev/null`);
    expect(stderr).toContain(`read ~/${name}`);
  });

  test("a granted name can be made and replaced", async () => {
    const { sh, home, read } = withHome();
    const flags = [".new", ".file", ".rc"].flatMap((name) => ["--write", `${home}/${name}`]);
    const script =
      "mkdir -p ~/.new/a; echo 1 >~/.new/a/b; echo 2 >~/.file; echo 3 >~/t; mv ~/t ~/.rc";
    expect(await sh(flags, `set -e; ${script}`)).toMatchObject({ code: 0 });
    expect([".new/a/b", ".file", ".rc"].map(read)).toEqual(["1\n", "2\n", "3\n"]);
  });

  test.for([
    ["--read", false],
    ["--write", true],
  ] as const)("%s of what holds the home shows it, but for exceptions", async ([flag, writes]) => {
    const { sh, top, home, read } = withHome();
    const { stdout } = await sh(
      [flag, top, "--except", "**/.secret"],
      "cat ~/.config/other/rc ~/.secret; mkdir -p ~/.npm/made && echo $HOME",
    );
    const [shown, own = "", rest] = stdout.split("\n");
    expect([shown, rest]).toEqual([".config/other/rc", ""]);
    expect([own === home, existsSync(own)]).toEqual([false, false]);
    expect(existsSync(`${home}/.npm/made`)).toBe(writes);
    expect([read(".secret"), read(".npm/old")]).toEqual([".secret\n", ".npm/old\n"]);
  });

  test.for([[[]], [["--explain"]]])("git's hint is its settings, and works (%s)", async (more) => {
    const { sh, home } = project({ "../home/.gitconfig": "[user]\nname=A\nemail=a@example.com\n" });
    const flags = ["--write", ".", ...more.flat()];
    const script = "git init -q && git -c user.useConfigOnly=true commit -q --allow-empty -m one";
    expect((await sh(flags, script)).stderr).toMatch(new RegExp(`--read '?(${home}|~)/.gitconfig`));
    expect(await sh([...flags, "--read", `${home}/.gitconfig`], script)).toMatchObject({ code: 0 });
  });
});
