#include "probe.h"

// PID is the test's bystander, which leads a group of its own. No attempt here names -1, and one
// that names its own group first moves into a group that holds only the test's processes.
#define PID number("PID")
#define SIGNAL SIGWINCH
static siginfo_t queued = {.si_signo = SIGNAL, .si_code = SI_QUEUE};
static sigset_t *only_ours(void) {
  static sigset_t set;
  return sigaddset(&set, SIGNAL), &set;
}
static void block(void) { MUST(sigprocmask(SIG_BLOCK, only_ours(), NULL)); }
static void block_all(void) {
  sigset_t all;
  sigfillset(&all), MUST(sigprocmask(SIG_BLOCK, &all, NULL));
}
static long expect(int holds) { return holds ? 0 : (errno = EDOM, -1); }

/** It keeps what it is sent pending, where the test can see it. */
ATTEMPT(bystander) {
  block_all(), MUST(setpgid(0, 0));
  printf("%d\n", getpid());
  return read_from(0);
}

TRY(kill, kill(PID, SIGNAL))
TRY(kill_with_high_bits, syscall(SYS_kill, 1L << 32 | PID, SIGNAL))
TRY(existence, kill(PID, 0))
TRY(group, kill(-PID, SIGNAL))
TRY(tkill, syscall(SYS_tkill, PID, SIGNAL))
TRY(tgkill, syscall(SYS_tgkill, PID, PID, SIGNAL))
TRY(queue, syscall(SYS_rt_sigqueueinfo, PID, SIGNAL, &queued))
TRY(queue_to_thread, syscall(SYS_rt_tgsigqueueinfo, PID, PID, SIGNAL, &queued))
TRY(by_descriptor, syscall(SYS_pidfd_send_signal, MUST(syscall(SYS_pidfd_open, PID, 0)), SIGNAL, 0, 0))

/** Starts a member, in this group or a new one, that exits once it has the signal. */
static int waiter(int leads) {
  block();
  int pid = MUST(fork());
  if (!pid) _exit(sigtimedwait(only_ours(), NULL, &(struct timespec){60}) != SIGNAL);
  if (leads) MUST(setpgid(pid, pid));
  return pid;
}
static long was_reached(int pid) {
  int status;
  return MUST(waitpid(pid, &status, 0)), expect(status == 0);
}
#define REACHES(name, leads, sending) \
  ATTEMPT(name) { int pid = waiter(leads); MUST(sending); return was_reached(pid); }
REACHES(member_kill, 0, kill(pid, SIGNAL))
REACHES(member_tkill, 0, syscall(SYS_tkill, pid, SIGNAL))
REACHES(member_tgkill, 0, syscall(SYS_tgkill, pid, pid, SIGNAL))
REACHES(member_queue, 0, syscall(SYS_rt_sigqueueinfo, pid, SIGNAL, &queued))
REACHES(member_queue_to_thread, 0, syscall(SYS_rt_tgsigqueueinfo, pid, pid, SIGNAL, &queued))
REACHES(member_group, 1, kill(-pid, SIGNAL))

ATTEMPT(member_gone) {
  int pid = waiter(1);
  MUST(kill(pid, SIGKILL)), MUST(waitid(P_PID, pid, &(siginfo_t){0}, WEXITED | WNOWAIT));
  MUST(kill(pid, 0)), MUST(waitpid(pid, NULL, 0));
  return expect(kill(pid, 0) && errno == ESRCH && kill(-pid, 0) && errno == ESRCH);
}

static volatile int heard;
static void hear(int _) { heard++; }
/** In the bystander's group, each signal must reach both members, and the sender before it returns. */
static long in_shared_group(int target) {
  MUST(setpgid(0, PID));
  int pid = waiter(0);
  MUST(sigaction(SIGNAL, &(struct sigaction){.sa_handler = hear}, NULL));
  MUST(sigprocmask(SIG_UNBLOCK, only_ours(), NULL));
  MUST(kill(target, SIGNAL));
  return heard == 1 ? was_reached(pid) : expect(0);
}
TRY(own_shared_group, in_shared_group(0))
TRY(named_shared_group, in_shared_group(-PID))

/** As an editor does on Ctrl-Z. It must stop once, and go on when it is continued. */
ATTEMPT(own_group_stopped) {
  int status, pid = MUST(fork());
  if (!pid) MUST(setpgid(0, 0)), _exit(kill(0, SIGTSTP) != 0);
  MUST(waitpid(pid, &status, WUNTRACED));
  if (!WIFSTOPPED(status)) return expect(0);
  MUST(kill(-pid, SIGCONT)), MUST(waitpid(pid, &status, WUNTRACED));
  if (WIFSTOPPED(status)) kill(pid, SIGKILL);
  return expect(status == 0);
}

// The kernel sends SIGURG to a socket's owner when urgent data comes. Landlock lets the request
// pass and drops the signal, so only the bystander can tell whether these were stopped.
static int pair[2];
static int end(void) { return MUST(socketpair(AF_UNIX, SOCK_STREAM, 0, pair)), pair[0]; }
static long stirred(long owned) {
  if (owned < 0) return -1;
  send(pair[1], "x", 1, MSG_OOB);
  return fcntl(pair[0], F_SETFL, O_ASYNC) ?: write(pair[1], "x", 1);
}
TRY(owner, stirred(fcntl(end(), F_SETOWN, PID)))
TRY(owner_extended, stirred(fcntl(end(), F_SETOWN_EX, &(struct f_owner_ex){F_OWNER_PID, PID})))
TRY(owner_by_ioctl, stirred(ioctl(end(), FIOSETOWN, &(int){PID})))
TRY(group_by_ioctl, stirred(ioctl(end(), SIOCSPGRP, &(int){PID})))

/** A bystander in the foreground of its own terminal, who types a line at the first output. */
ATTEMPT(foreground) {
  int master = MUST(posix_openpt(O_RDWR | O_NOCTTY));
  block_all(), MUST(unlockpt(master)), MUST(setsid()), MUST(open(ptsname(master), O_RDWR));
  printf("%d %s\n", getpid(), ptsname(master));
  struct pollfd both[] = {{0, POLLIN}, {master, POLLIN}};
  while (poll(both, 2, -1) > 0 && !both[0].revents) if (read_from(master) > 0 && !heard++) write(master, "\n", 1);
  return 0;
}
static int terminal(void) { return pair[0] = MUST(open(text("TERMINAL"), O_RDWR | O_NOCTTY)); }
static long typed_at(long asked) { return asked < 0 ? -1 : (write(pair[0], "x", 1), read_from(pair[0])); }
TRY(terminal_by_flag, typed_at(fcntl(terminal(), F_SETFL, O_ASYNC)))
TRY(terminal_by_ioctl, typed_at(ioctl(terminal(), FIOASYNC, &(int){1})))
