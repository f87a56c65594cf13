// A probe makes each attempt named in its arguments, in a process of its own, and prints
// "NAME ok" or "NAME ERRNO". Its targets come from variables, and are all the test's own.
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/ptrace.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <unistd.h>

static struct { const char *label; long (*run)(void); } attempts[200];
static int count;

#define ATTEMPT(name)                                                  \
  static long try_##name(void);                                        \
  __attribute__((constructor)) static void add_##name(void) {          \
    attempts[count].label = #name, attempts[count++].run = try_##name; \
  }                                                                    \
  static long try_##name(void)
#define TRY(name, result) ATTEMPT(name) { return (result); }
// A step that must work, so that an attempt cannot pass for refused by failing too early.
#define MUST(step) ({ long done = (step); if (done < 0) { perror(#step); _exit(255); } done; })

static char *text(const char *name) { return getenv(name) ?: (exit(255), NULL); }
static int number(const char *name) { return atoi(text(name)); }
static char *in_proc(const char *format, int value) {
  char *path;
  MUST(asprintf(&path, format, value));
  return path;
}
static long read_from(int fd) { char byte; return fd < 0 ? -1 : read(fd, &byte, 1); }
static long reads(const char *path) { return read_from(open(path, O_RDONLY)); }
static int held(const char *path) { return MUST(open(path, O_PATH)); }
static int tcp(void) { return MUST(socket(AF_INET, SOCK_STREAM, 0)); }
static struct sockaddr_in *loopback(int port) {
  struct sockaddr_in *to = calloc(1, sizeof *to);
  *to = (struct sockaddr_in){AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
  return to;
}
static int dial(int fd, int port) { return connect(fd, (void *)loopback(port), 16); }
static int port_of(int fd) {
  struct sockaddr_in at;
  MUST(getsockname(fd, (void *)&at, &(socklen_t){sizeof at}));
  return ntohs(at.sin_port);
}
/** A leading @ stands for an abstract name. */
static struct sockaddr_un *local(const char *path) {
  struct sockaddr_un *to = calloc(1, sizeof *to);
  to->sun_family = AF_UNIX;
  strcpy(to->sun_path, path);
  if (*path == '@') *to->sun_path = 0;
  return to;
}
static long runs(const char *path) {
  char *argv[] = {(char *)path, NULL};
  return execv(path, argv);
}

int main(int argc, char **argv) {
  setbuf(stdout, NULL);
  for (int i = 1; i < argc; i++) {
    int found = 0, status;
    while (found < count && strcmp(attempts[found].label, argv[i])) found++;
    if (found == count) return fprintf(stderr, "no attempt %s\n", argv[i]), 2;
    if (MUST(fork()) == 0) _exit(attempts[found].run() < 0 ? errno : 0);
    wait(&status);
    if (WIFEXITED(status) && WEXITSTATUS(status) == 255) return 2;
    int error = WIFEXITED(status) ? WEXITSTATUS(status) : EINTR;
    printf("%s %s\n", argv[i], error ? strerrorname_np(error) : "ok");
  }
}
