// Makes the calls on its input, one a line, and prints each result. A line is
// "CALL SLOT PATH SLOT PATH NUMBER": a slot is a kept descriptor, or -1 for the working directory.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define IS(name) (!strcmp(call, name))
static char top[4096], home[4200];
static int slots[3] = {-1, -1, -1};

static char *in_proc(int fd) {
  static char path[64];
  return sprintf(path, "/proc/self/fd/%d", fd), path;
}

/** Whether no part of the path leads out of this sequence's directory, or starts in a removed one. */
static int is_fair(int from, const char *path) {
  struct stat stats;
  if (!fstat(from, &stats) && S_ISDIR(stats.st_mode) && !stats.st_nlink) return 0;
  for (int end = 1; end <= strlen(path); end++) {
    if (path[end] && path[end] != '/') continue;
    char real[4096] = "";
    int fd = openat(from, strndupa(path, end), O_PATH);
    if (fd < 0) break;
    readlink(in_proc(fd), real, sizeof real - 1), close(fd);
    if (strncmp(real, home, strlen(home))) return 0;
  }
  return 1;
}

static void begin(const char *name) {
  sprintf(home, "%s/%s/in", top, name);
  if (chdir(home)) exit(2);
  for (int i = 0; i < 3; i++) close(slots[i]);
  slots[0] = open("d", O_RDONLY), slots[1] = open(".", O_PATH), slots[2] = open("f", O_RDONLY);
}

static long opens(int from, char *path, int flags, int slot) {
  struct stat stats;
  int fd = openat(from, path, flags, 0666);
  if (fd < 0) return -1;
  fstat(fd, &stats), write(fd, "x", 1);
  int kept = fcntl(fd, F_GETFL) & (O_ACCMODE | O_APPEND | O_NONBLOCK);
  printf("%o %o %d ", stats.st_mode, kept, fcntl(fd, F_GETFD));
  if (slot < 0) return close(fd);
  return close(slots[slot]), slots[slot] = fd;
}

int main(int argc, char **argv) {
  struct __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3};
  // Modes then bind root as they do anyone.
  if (argc > 1) syscall(SYS_capset, &header, (struct __user_cap_data_struct[2]){0});
  getcwd(top, sizeof top), umask(002);
  char call[16], a[64], b[64];
  for (int i, j, n; scanf("%15s %d %63s %d %63s %d", call, &i, a, &j, b, &n) == 6;) {
    if (IS("begin")) { begin(a), puts("ok"); continue; }
    int p = i < 0 ? AT_FDCWD : slots[i], q = j < 0 ? AT_FDCWD : slots[j];
    if (!is_fair(p, a) || (!IS("symlink") && !is_fair(q, b))) { puts("skipped"); continue; }
    long result =
        IS("open") ? opens(p, a, n, j)
      : IS("mkdir") ? mkdirat(p, a, n)
      : IS("mknod") ? mknodat(p, a, n, 0)
      : IS("symlink") ? symlinkat(b, p, a)
      : IS("unlink") ? unlinkat(p, a, n)
      : IS("link") ? linkat(p, a, q, b, n)
      : IS("flink") ? linkat(AT_FDCWD, in_proc(slots[n]), p, a, AT_SYMLINK_FOLLOW)
      : IS("rename") ? syscall(SYS_renameat2, p, a, q, b, n)
      : IS("chmod") ? syscall(SYS_fchmodat, p, a, n)
      : IS("fchmod") ? fchmod(p, n)
      : IS("chown") ? fchownat(p, a, -1, -1, n)
      : IS("times") ? utimensat(p, a, NULL, n)
      : IS("access") ? syscall(SYS_faccessat2, p, a, W_OK, n)
      : IS("truncate") ? (is_fair(AT_FDCWD, a) ? truncate(a, n) : 0)
      : (exit(2), 0);
    puts(result < 0 ? strerrorname_np(errno) : "ok");
  }
}
