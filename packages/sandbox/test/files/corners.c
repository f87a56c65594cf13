#include "../guards/probe.h"
#include <sys/time.h>

static long with_no_room(char *name, int flags) {
  int next = MUST(dup(1));
  MUST(setrlimit(RLIMIT_NOFILE, &(struct rlimit){next + 1, next + 1}));
  return open(name, flags, 0600);
}
TRY(full_truncate, with_no_room("plain", O_WRONLY | O_TRUNC))
TRY(full_create, with_no_room("unborn", O_WRONLY | O_CREAT))

static int told[2];
static void tell(int signal) { write(told[1], "", 1); }
static char *fifo_with_alarms(char *name, int flags) {
  MUST(mkfifo(name, 0600)), MUST(pipe(told));
  sigaction(SIGALRM, &(struct sigaction){.sa_handler = tell, .sa_flags = flags}, NULL);
  // Once the open has had time to reach the owner, and again in case it had not begun.
  setitimer(ITIMER_REAL, &(struct itimerval){{0, 200000}, {0, 100000}}, NULL);
  return name;
}
static void *idle(void *unused) { for (;;) pause(); }
TRY(fifo_reader, open(fifo_with_alarms("p", 0), O_RDONLY))
TRY(fifo_writer, open(fifo_with_alarms("q", 0), O_WRONLY))
TRY(fifo_threads, (pthread_create(&(pthread_t){0}, NULL, idle, NULL), open(fifo_with_alarms("r", 0), O_RDONLY)))
ATTEMPT(fifo_restarted) {
  char *name = fifo_with_alarms("s", SA_RESTART);
  // The other end comes only after the handler has run.
  if (MUST(fork()) == 0) read_from(told[0]), _exit(write(open(name, O_WRONLY), "x", 1));
  return reads(name);
}

static long named(int fd) { return fd < 0 ? -1 : linkat(fd, "", AT_FDCWD, "named", AT_EMPTY_PATH); }
TRY(unnamed, named(open(".", O_TMPFILE | O_RDWR, 0600)))
TRY(writable, access("plain", R_OK | W_OK))
TRY(writable_device, access("/dev/null", W_OK))
TRY(writable_missing, access("nothing/there", W_OK))
TRY(readable, access(text("SHOWN"), R_OK))

TRY(shown_access, access(text("SHOWN"), W_OK))
TRY(shown_faccessat, syscall(SYS_faccessat, AT_FDCWD, "../shown", W_OK))
TRY(shown_faccessat2, syscall(SYS_faccessat2, held(text("SHOWN")), "", W_OK, AT_EMPTY_PATH))
TRY(shown_unnamed, open("../shown", O_TMPFILE | O_RDWR, 0600))
TRY(fixed_access, access("fixed/file", W_OK))
TRY(fixed_unnamed, open("fixed", O_TMPFILE | O_RDWR, 0600))
TRY(exchanged_for_parent, (MUST(mkdir("empty", 0700)), renameat2(AT_FDCWD, "empty", AT_FDCWD, "box", RENAME_EXCHANGE)))
