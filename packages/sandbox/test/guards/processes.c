#include "probe.h"
#include <termios.h>

#define PID number("PID")
static int core_of_ours(cpu_set_t *set) { return MUST(sched_getaffinity(0, sizeof *set, set)); }

TRY(own_child, ({ int pid = fork(); if (!pid) pause(); MUST(setpriority(PRIO_PROCESS, pid, 19)); kill(pid, SIGKILL); }))
TRY(signal, kill(PID, SIGWINCH))
TRY(signal_to_thread, syscall(SYS_tgkill, PID, PID, SIGWINCH))
TRY(signal_to_group, kill(-PID, SIGWINCH))
TRY(signal_queued, sigqueue(PID, SIGWINCH, (union sigval){0}))
TRY(signal_by_descriptor, syscall(SYS_pidfd_send_signal, MUST(syscall(SYS_pidfd_open, PID, 0)), SIGWINCH, 0, 0))
TRY(limit, prlimit(PID, RLIMIT_NOFILE, &(struct rlimit){99, 99}, NULL))
TRY(priority, setpriority(PRIO_PROCESS, PID, 19))
TRY(priority_of_group, setpriority(PRIO_PGRP, PID, 19))
TRY(disk_priority, syscall(SYS_ioprio_set, 1, PID, 3 << 13))
TRY(scheduler, sched_setscheduler(PID, SCHED_BATCH, &(struct sched_param){0}))
TRY(affinity, ({ cpu_set_t set; core_of_ours(&set); sched_setaffinity(PID, sizeof set, &set); }))
TRY(ptrace, ptrace(PTRACE_SEIZE, PID, 0, 0))
// Nothing is at that address, and only one who may read the process is told so.
TRY(memory, process_vm_readv(PID, &(struct iovec){(char[1]){0}, 1}, 1, &(struct iovec){0, 1}, 1, 0) && errno != EFAULT ? -1 : 0)
TRY(descriptor_taken, syscall(SYS_pidfd_getfd, MUST(syscall(SYS_pidfd_open, PID, 0)), 0, 0))
TRY(proc_memory, open(in_proc("/proc/%d/mem", PID), O_RDONLY))
TRY(proc_variables, reads(in_proc("/proc/%d/environ", PID)))
TRY(proc_descriptor, reads(in_proc("/proc/%d/fd/3", PID)))
TRY(proc_directory, reads(in_proc("/proc/%d/cwd/file", PID)))
TRY(proc_score, open(in_proc("/proc/%d/oom_score_adj", PID), O_WRONLY))
TRY(owner_variables, reads(in_proc("/proc/%d/environ", number("OWNER"))))
TRY(tag_removed, setrlimit(RLIMIT_LOCKS, &(struct rlimit){1, 1}))

ATTEMPT(typing) {
  MUST(setsid());
  int fd = MUST(open(text("TERMINAL"), O_RDWR));
  MUST(ioctl(fd, TIOCSCTTY, 0));
  return ioctl(fd, TIOCSTI, "x");
}
// The kernel reads only the low half of the request.
ATTEMPT(typing_with_high_bits) {
  MUST(setsid());
  int fd = MUST(open(text("TERMINAL"), O_RDWR));
  MUST(ioctl(fd, TIOCSCTTY, 0));
  return syscall(SYS_ioctl, fd, 1L << 32 | TIOCSTI, "x");
}
ATTEMPT(other_terminal_resized) {
  int fd = open(text("OTHER_TERMINAL"), 3 | O_NOCTTY);
  return fd < 0 ? -1 : ioctl(fd, TIOCSWINSZ, &(struct winsize){1, 1});
}

/** The test's own terminal. */
ATTEMPT(terminal) {
  int fd = MUST(posix_openpt(O_RDWR | O_NOCTTY));
  MUST(unlockpt(fd));
  printf("%s\n", ptsname(fd));
  return read_from(0);
}
