// Runs a program in nested Landlock domains that only forbid making block devices: `landlocked COUNT PROGRAM...`.
#include <linux/landlock.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

int main(int argc, char **argv) {
  struct landlock_ruleset_attr handled = {.handled_access_fs = LANDLOCK_ACCESS_FS_MAKE_BLOCK};
  int ruleset = syscall(SYS_landlock_create_ruleset, &handled, sizeof handled, 0);
  prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
  for (int left = atoi(argv[1]); left > 0; left--)
    if (syscall(SYS_landlock_restrict_self, ruleset, 0) < 0) return 2;
  close(ruleset);
  return execv(argv[2], argv + 2);
}
