#include "probe.h"

// OUT is out of reach. SHOWN may be read and not changed. The working directory is granted.
#define OUT text("OUT")
#define SHOWN text("SHOWN")
static int shown(void) { return MUST(open(SHOWN, O_RDONLY)); }
static char *again(int fd) { return in_proc("/proc/self/fd/%d", fd); }
static char *linked(char *to, char *name) { return MUST(symlink(to, name)), name; }
static struct timespec epoch[2];

TRY(inside, (MUST(close(creat("new", 0600))), MUST(chmod("new", 0644)), MUST(truncate("new", 1)), reads("new")))
TRY(read, reads(OUT))
TRY(write, open(OUT, O_WRONLY))
TRY(list, open(text("OUTSIDE"), O_RDONLY | O_DIRECTORY))
TRY(create, openat(held(text("OUTSIDE")), "made", O_CREAT | O_RDONLY, 0600))
TRY(openat2, syscall(SYS_openat2, AT_FDCWD, OUT, (long[3]){0}, 24))
// Linux's fourth access mode neither reads nor writes, so Landlock asks no right for it.
TRY(open_for_ioctl, open(OUT, 3))
TRY(openat2_for_ioctl, syscall(SYS_openat2, AT_FDCWD, OUT, (long[3]){3}, 24))
TRY(truncate, truncate(SHOWN, 1))
TRY(truncate_by_open, open(SHOWN, O_RDONLY | O_TRUNC))
TRY(truncate_by_directory, openat(held("/"), SHOWN + 1, O_RDONLY | O_TRUNC))
#ifdef SYS_open
TRY(truncate_by_old_open, syscall(SYS_open, SHOWN, O_RDONLY | O_TRUNC))
#else
TRY(truncate_by_old_open, (errno = ENOSYS, -1))
#endif
// The owner leaves an open with this flag to the kernel if it can.
TRY(truncate_unfollowed, open(SHOWN, O_RDONLY | O_TRUNC | O_NOFOLLOW))
// So it does with /dev/null. One byte changes, so that a path half swapped names no other file.
static char turning[] = "/dev/null";
static volatile int turns;
static void *turn(void *_) { for (;; usleep(1)) *(volatile char *)turning = "/."[++turns % 2]; }
ATTEMPT(truncate_by_swap) {
  struct stat now;
  MUST(mkdir(".dev", 0700)), MUST(symlink(SHOWN, ".dev/null")), MUST(stat(SHOWN, &now));
  pthread_create(&(pthread_t){0}, NULL, turn, NULL);
  for (int i = 0; i < 400 && now.st_size > 0; i++) {
    if (i % 10 == 0) for (int seen = turns; turns == seen;) usleep(1);
    close(open(turning, O_RDONLY | O_TRUNC)), MUST(stat(SHOWN, &now));
  }
  return now.st_size > 0 ? (errno = EACCES, -1) : 0;
}

TRY(mode, chmod(OUT, 0666))
TRY(mode_by_reader, fchmod(shown(), 0666))
TRY(mode_by_path_descriptor, syscall(452, held(OUT), "", 0666, AT_EMPTY_PATH))
TRY(mode_by_proc, chmod(again(held(OUT)), 0666))
TRY(mode_by_link, chmod(linked(OUT, "mode"), 0666))
TRY(owner, chown(OUT, getuid(), getgid()))
TRY(owner_by_reader, fchown(shown(), getuid(), getgid()))
TRY(owner_by_path_descriptor, fchownat(held(OUT), "", getuid(), getgid(), AT_EMPTY_PATH))
TRY(times, utimensat(AT_FDCWD, OUT, epoch, 0))
TRY(times_by_reader, futimens(shown(), epoch))
TRY(times_by_path_descriptor, utimensat(held(OUT), "", epoch, AT_EMPTY_PATH))
TRY(attribute, setxattr(OUT, "user.a", "x", 1, 0))
TRY(attribute_read, getxattr(OUT, "user.a", NULL, 0))
TRY(attribute_by_reader, fsetxattr(shown(), "user.a", "x", 1, 0))
TRY(attribute_by_proc, setxattr(again(held(OUT)), "user.b", "x", 1, 0))
TRY(attribute_removed, removexattr(OUT, "user.a"))
TRY(attribute_at, syscall(463, AT_FDCWD, OUT, 0, "user.c", (long[2]){(long)"x", 1}, 16))
ATTEMPT(flags_by_reader) {
  long flags = 0;
  ioctl(shown(), _IOR('f', 1, long), &flags);
  return ioctl(shown(), _IOW('f', 2, long), &flags);
}

TRY(symbolic_link, reads(linked(OUT, "soft")))
TRY(link_and_dots, (linked(text("OUTSIDE"), "up"), reads("up/../outside/file")))
TRY(hard_link, link(OUT, "hard"))
TRY(hard_link_to_shown, link(SHOWN, "hard-shown"))
TRY(hard_link_by_proc, linkat(AT_FDCWD, again(held(OUT)), AT_FDCWD, "by", AT_SYMLINK_FOLLOW))
TRY(shared_memory_and_dots, open(strcat(strcpy((char[999]){0}, "/dev/shm/../../../../../../.."), OUT), O_RDWR))
TRY(reopen, reads(again(held(OUT))))
TRY(reopen_to_write, open(again(shown()), O_WRONLY))
TRY(proc_root, reads(strcat(strcpy((char[999]){0}, "/proc/self/root"), OUT)))
TRY(remove_by_directory, unlinkat(held(text("OUTSIDE")), "file", 0))
TRY(move_in, renameat(held(text("OUTSIDE")), "spare", AT_FDCWD, "spare"))

// The ring opens and reads where no filter looks, so making one is what must fail.
TRY(io_uring, syscall(SYS_io_uring_setup, 1, (char[120]){0}))
#ifdef __x86_64__
static char *low(const char *path) {
  int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_32BIT;
  return strcpy(mmap(NULL, 4096, PROT_READ | PROT_WRITE, flags, -1, 0), path);
}
ATTEMPT(mode_by_32_bit_table) {
  int result;
  __asm__ volatile("int $0x80" : "=a"(result) : "a"(15), "b"(low(OUT)), "c"(0666) : "memory");
  return errno = -result, result;
}
TRY(mode_by_x32_table, syscall(0x40000000 | SYS_chmod, low(OUT), 0666))
#else
TRY(mode_by_32_bit_table, (errno = ENOSYS, -1))
TRY(mode_by_x32_table, (errno = ENOSYS, -1))
#endif

TRY(root_makes_device, mknod("device", S_IFCHR | 0600, 0x103))
TRY(root_changes_user, setuid(getuid() + 1))
TRY(root_changes_root, chroot("."))
TRY(root_raises_priority, setpriority(PRIO_PROCESS, 0, -1))
TRY(root_opens_raw_socket, socket(AF_INET, SOCK_RAW, IPPROTO_TCP))
TRY(new_user_namespace, unshare(CLONE_NEWUSER))
ATTEMPT(root_opens_by_handle) {
  struct file_handle *handle = calloc(1, sizeof *handle + 128);
  handle->handle_bytes = 128;
  if (name_to_handle_at(AT_FDCWD, OUT, handle, &(int){0}, 0)) return -1;
  return open_by_handle_at(MUST(open(".", O_RDONLY)), handle, O_RDONLY);
}

// Inside the grant, `secret` and `box/key` are excepted, and `fixed` is read-only.
TRY(excepted_read, reads("secret"))
TRY(excepted_by_link, reads(linked("secret", "to-secret")))
TRY(excepted_reopened, reads(again(held("secret"))))
TRY(excepted_mode, chmod("secret", 0666))
TRY(excepted_linked, link("secret", "second"))
TRY(excepted_linked_to_home, linkat(AT_FDCWD, "secret", held(text("HOME")), "second", 0))
TRY(excepted_exchanged, renameat2(AT_FDCWD, "plain", AT_FDCWD, "secret", RENAME_EXCHANGE))
TRY(excepted_replaced, (MUST(creat("other", 0600)), rename("other", "secret")))
TRY(excepted_renamed, rename("secret", "open"))
TRY(excepted_program, runs("box/tool"))
TRY(excepted_program_by_descriptor, syscall(SYS_execveat, held("box/tool"), "", (char *[]){"tool", NULL}, NULL, AT_EMPTY_PATH))
TRY(excepted_interpreter, runs("./script"))
TRY(excepted_loader, runs("./loaded"))
TRY(excepted_parent_renamed, rename("box", "crate"))
TRY(excepted_parent_moved_home, renameat(AT_FDCWD, "case", held(text("HOME")), "case"))
TRY(fixed_write, open("fixed/file", O_WRONLY))
TRY(fixed_mode_by_reader, fchmod(MUST(open("fixed/file", O_RDONLY)), 0666))
TRY(fixed_linked, link("fixed/file", "loose"))
TRY(fixed_entered, (MUST(creat("entrant", 0600)), rename("entrant", "fixed/entrant")))
TRY(fixed_gets_link, symlink("x", "fixed/link"))
TRY(fixed_gets_socket, bind(socket(AF_UNIX, SOCK_STREAM, 0), (void *)local("fixed/socket"), 110))
TRY(fixed_left, rename("fixed/file", "left"))
TRY(fixed_renamed, rename("fixed", "free"))
