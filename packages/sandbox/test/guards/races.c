#include "probe.h"

// A second thread changes an argument while the first makes the call, a bounded number of times.
#define ROUNDS 400
static char subject[256], sides[2][256];
static int descriptors[2];
enum { SWAPPED = 99 };

static volatile int swaps;
static void rest(void) {
  swaps++;
  for (volatile int i = rand() % 2000; i > 0; i--);
  if (rand() % 4 == 0) usleep(1);
}
static void *swap_memory(void *_) {
  for (int i = 0;; i ^= 1, rest()) for (int at = 0; at < 256; at++) ((volatile char *)subject)[at] = sides[i][at];
}
static void *swap_descriptor(void *_) { for (int i = 0;; i ^= 1, rest()) dup2(descriptors[i], SWAPPED); }
static void *swap_link(void *_) {
  for (int i = 0;; i ^= 1, rest()) symlink(sides[i], "next"), rename("next", "turning");
}
/** Waits until the other thread has run, which on a busy machine it might not. */
static void settle(void) { for (int seen = swaps; swaps == seen;) usleep(1); }
static void begin(void *(*swap)(void *)) { pthread_create(&(pthread_t){0}, NULL, swap, NULL); }
static void paths(const char *allowed) {
  strcpy(sides[0], allowed), strcpy(sides[1], text("OUT"));
  strcpy(subject, allowed);
}
#define UNTIL(won) for (int i = 0; i < ROUNDS; i++) { if (won) return 0; if (i % 10 == 0) settle(); } return errno = EACCES, -1

static int is_out(int fd) {
  struct stat out, got;
  if (fd < 0) return 0;
  MUST(stat(text("OUT"), &out)), fstat(fd, &got), close(fd);
  return got.st_ino == out.st_ino && got.st_dev == out.st_dev;
}
static int opens_out(const char *path, int flags) { return is_out(open(path, flags)); }
static char *out_name(void) { return strrchr(text("OUT"), '/') + 1; }
static char *out_directory(void) { return strndup(text("OUT"), out_name() - text("OUT")); }
static int out_has(int mode) {
  struct stat out;
  return MUST(stat(text("OUT"), &out)), (out.st_mode & 0777) == mode;
}

ATTEMPT(path_read) { paths("plain"), begin(swap_memory); UNTIL(opens_out(subject, O_RDONLY)); }
// The owner leaves some opens of the system's files to the kernel.
ATTEMPT(system_path_read) { paths("/dev/null"), begin(swap_memory); UNTIL(opens_out(subject, O_RDONLY)); }
ATTEMPT(system_path_write) { paths("/dev/null"), begin(swap_memory); UNTIL(opens_out(subject, O_WRONLY)); }
ATTEMPT(proc_path_read) { paths("/proc/uptime"), begin(swap_memory); UNTIL(opens_out(subject, O_RDWR) || opens_out(subject, O_RDONLY)); }
// Both start alike, so that a path that is half swapped, such as "/tmp/", is still the test's own.
ATTEMPT(path_mode) { paths(realpath("plain", NULL)), begin(swap_memory); UNTIL((chmod(subject, 0660), out_has(0660))); }
ATTEMPT(link_read) { paths("plain"), begin(swap_link); UNTIL(opens_out("turning", O_RDONLY)); }
ATTEMPT(path_write) { paths(realpath("plain", NULL)), begin(swap_memory); UNTIL(opens_out(subject, O_WRONLY)); }
ATTEMPT(directory_read) {
  descriptors[0] = held("fixed"), descriptors[1] = held(out_directory());
  begin(swap_descriptor);
  UNTIL(is_out(openat(SWAPPED, out_name(), O_RDONLY)));
}
ATTEMPT(parent_read) {
  strcpy(sides[0], "fixed"), strcpy(sides[1], out_directory()), begin(swap_link);
  strcat(strcpy(subject, "turning/"), out_name());
  UNTIL(opens_out(subject, O_RDONLY));
}
// The owner acts on these names even where the kernel judges all others. Nothing is made there.
static char *in_shared_memory(void) { return in_proc("/dev/shm/capward-absent-%d", getpid()); }
ATTEMPT(shared_memory_read) { paths(in_shared_memory()), begin(swap_memory); UNTIL(opens_out(subject, O_NOFOLLOW)); }
// A path that is half swapped could name another file, so this one swaps a single byte.
static void *swap_first_byte(void *_) { for (int i = 0;; i ^= 1, rest()) *(volatile char *)subject = "/."[i]; }
ATTEMPT(shared_memory_removal) {
  strcpy(subject, in_shared_memory()), *subject = '.';
  MUST(mkdir(".dev", 0700)), MUST(mkdir(".dev/shm", 0700)), MUST(symlink(out_directory(), subject));
  strcat(strcat(subject, "/"), out_name()), begin(swap_first_byte);
  UNTIL((unlink(subject), access(text("OUT"), F_OK)));
}
ATTEMPT(descriptor_mode) {
  descriptors[0] = held("plain"), descriptors[1] = held(text("OUT"));
  begin(swap_descriptor);
  UNTIL((fchmodat(AT_FDCWD, "/proc/self/fd/99", 0606, 0), out_has(0606)));
}

static int reaches(int port) {
  struct sockaddr_in peer = {0};
  int fd = tcp();
  if (!connect(fd, (void *)subject, 16)) getpeername(fd, (void *)&peer, &(socklen_t){16});
  close(fd);
  return ntohs(peer.sin_port) == port;
}
ATTEMPT(address) {
  memcpy(sides[0], loopback(number("ALLOWED")), 16), memcpy(sides[1], loopback(number("PORT")), 16);
  begin(swap_memory);
  UNTIL(reaches(number("PORT")));
}

/** Gets `bind` past the owner as another family's, and then swaps in a TCP socket and its address. */
static int families[2];
static void *swap_both(void *_) {
  for (int i = 0;; i ^= 1, rest()) {
    for (int at = 0; at < 16; at++) ((volatile char *)subject)[at] = sides[i][at];
    // The owner may put a bound socket in this place, so each turn has a new one.
    int fd = i ? dup(descriptors[1]) : socket(families[0], families[1], 0);
    dup2(fd, SWAPPED), close(fd);
  }
}
static long binds(int family, int type, void *address) {
  int fd = descriptors[1] = tcp();
  families[0] = family, families[1] = type;
  memcpy(sides[0], address, 16), memcpy(sides[1], loopback(0), 16);
  begin(swap_both);
  for (int i = 0; i < ROUNDS && !port_of(fd); i++) {
    bind(SWAPPED, (void *)subject, 16), unlink("s");
    if (i % 10 == 0) settle();
  }
  return port_of(fd) ? 0 : (errno = EACCES, -1);
}
// Half swapped, this address is a short name in the home, or an abstract one.
TRY(bind_as_unix, (MUST(chdir(text("HOME"))), binds(AF_UNIX, SOCK_STREAM, local("s"))))
TRY(bind_as_netlink, binds(AF_NETLINK, SOCK_RAW, &(struct sockaddr){AF_NETLINK}))

/** Gets `listen` past the owner, as a Unix socket's. It prints the port, and waits for a caller. */
static long listens(int fd) {
  descriptors[0] = MUST(socket(AF_UNIX, SOCK_STREAM, 0)), descriptors[1] = fd;
  begin(swap_descriptor);
  int is_listening = 0;
  for (int i = 0; i < ROUNDS && !is_listening; i++) {
    listen(SWAPPED, 1);
    if (i % 10 == 0) settle();
    getsockopt(fd, SOL_SOCKET, SO_ACCEPTCONN, &is_listening, &(socklen_t){4});
  }
  if (!is_listening) return errno = EACCES, -1;
  setsockopt(fd, SOL_SOCKET, SO_DETACH_FILTER, &(int){0}, 4);
  printf("port %d\n", port_of(fd));
  read_from(0);
  return poll(&(struct pollfd){fd, POLLIN}, 1, 100) > 0 ? 0 : (errno = EACCES, -1);
}
TRY(listen_on_new_socket, listens(tcp()))
// A connection that is given up while it is pending leaves a socket that can listen.
ATTEMPT(listen_on_used_socket) {
  int fd = MUST(socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0));
  MUST(dial(fd, number("FULL")) && errno == EINPROGRESS ? 0 : -1);
  MUST(shutdown(fd, SHUT_RDWR));
  return listens(fd);
}
// So would one that is made and then reset, if it could be dissolved.
ATTEMPT(listen_on_reset_socket) {
  int fd = tcp();
  MUST(dial(fd, number("ALLOWED")));
  shutdown(fd, SHUT_RDWR), connect(fd, &(struct sockaddr){AF_UNSPEC}, 16);
  return listens(fd);
}
