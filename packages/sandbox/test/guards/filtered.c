// Runs a program under a filter: `filtered listener PROGRAM...`, or `filtered NAME PROGRAM...` to block a call.
#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#define IS(name) !strcmp(argv[1], #name) ? SYS_##name

int main(int argc, char **argv) {
  int blocked = IS(close_range) : IS(landlock_restrict_self) : IS(landlock_add_rule) : IS(memfd_create) : SYS_acct;
  struct sock_filter code[] = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, blocked, 0, 1),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  };
  int status, flags = strcmp(argv[1], "listener") ? 0 : SECCOMP_FILTER_FLAG_NEW_LISTENER;
  prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
  if (syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, flags, &(struct sock_fprog){4, code}) < 0) return 2;
  if (fork() == 0) _exit(execv(argv[2], argv + 2));
  wait(&status);
  return status != 0;
}
