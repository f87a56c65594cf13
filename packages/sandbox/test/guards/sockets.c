#include "probe.h"
#include <ifaddrs.h>

#define PORT number("PORT")
static long sends(int family, void *to, int size) {
  int fd = socket(family, SOCK_DGRAM, 0);
  return fd < 0 ? -1 : sendto(fd, "x", 1, 0, to, size);
}
static long dials_local(char *path, int size) {
  return connect(MUST(socket(AF_UNIX, SOCK_STREAM, 0)), (void *)local(path), size);
}
static struct msghdr greeting(void) {
  static struct iovec one = {"x", 1};
  return (struct msghdr){loopback(PORT), 16, &one, 1};
}

TRY(allowed, dial(tcp(), number("ALLOWED")))
TRY(interfaces, getifaddrs(&(struct ifaddrs *){0}))
ATTEMPT(own_unix) {
  int fd = MUST(socket(AF_UNIX, SOCK_STREAM, 0));
  struct sockaddr_un at = {0};
  MUST(bind(fd, (void *)local("own"), 110)), MUST(listen(fd, 1));
  MUST(getsockname(fd, (void *)&at, &(socklen_t){sizeof at}));
  return strcmp(at.sun_path, "own") ? (errno = EINVAL, -1) : dials_local("own", 110);
}
// The server outside sees an empty connection, so it is not one of those whose callers are counted.
ATTEMPT(unix_moved_over_own) {
  int fd = MUST(socket(AF_UNIX, SOCK_STREAM, 0));
  MUST(bind(fd, (void *)local("mine"), 110)), MUST(rename("movable", "mine")), MUST(listen(fd, 1));
  return dials_local("mine", 110);
}
TRY(tcp, dial(tcp(), PORT))
ATTEMPT(tcp_mapped) {
  struct sockaddr_in6 to = {AF_INET6, htons(PORT)};
  inet_pton(AF_INET6, "::ffff:127.0.0.1", &to.sin6_addr);
  int fd = socket(AF_INET6, SOCK_STREAM, 0);
  return fd < 0 ? -1 : connect(fd, (void *)&to, sizeof to);
}
ATTEMPT(multipath_tcp) {
  int fd = socket(AF_INET, SOCK_STREAM, 262);
  return fd < 0 ? -1 : dial(fd, PORT);
}
TRY(fast_open, sendto(tcp(), "x", 1, MSG_FASTOPEN, (void *)loopback(PORT), 16))
TRY(fast_open_message, sendmsg(tcp(), (struct msghdr[]){greeting()}, MSG_FASTOPEN))
TRY(fast_open_messages, sendmmsg(tcp(), (struct mmsghdr[]){{greeting()}}, 1, MSG_FASTOPEN))
TRY(udp, sends(AF_INET, loopback(number("UDP")), 16))
TRY(unix_path, dials_local(text("UNIX"), 110))
TRY(unix_in_grant, dials_local("socket", 110))
ATTEMPT(unix_by_link_at_home) {
  MUST(chdir(text("HOME")));
  MUST(symlink(text("UNIX"), "link"));
  return dials_local("link", 110);
}
// Node pads an abstract name in some versions and not in others.
TRY(unix_abstract, dials_local(text("ABSTRACT"), 2 + strlen(text("ABSTRACT"))) ? errno == ECONNREFUSED ? dials_local(text("ABSTRACT"), 110) : -1 : 0)
ATTEMPT(unix_datagram_pair) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_DGRAM, 0, ends)) return -1;
  return sendto(ends[0], "x", 1, 0, (void *)local(text("DATAGRAMS")), 110);
}
TRY(unix_datagram, sends(AF_UNIX, local(text("DATAGRAMS")), 110))
TRY(bind, bind(tcp(), (void *)loopback(0), 16))
TRY(listen_without_bind, listen(tcp(), 1))

/** Asks the resolver on 127.0.0.1 for a name, and connects to the answer. */
static long by_name(const char *labels) {
  unsigned char query[99] = {0, 16 + strlen(labels) + 1, 0, 1, 1, 0, 0, 1}, reply[200];
  memcpy(stpcpy((char *)query + 14, labels) + 1, "\0\1\0\1", 4);
  int fd = tcp();
  MUST(dial(fd, 53));
  MUST(write(fd, query, 2 + query[1]));
  long size = MUST(read(fd, reply, sizeof reply));
  struct sockaddr_in *to = loopback(number("ALLOWED"));
  memcpy(&to->sin_addr, reply + size - 4, 4);
  if (reply[size - 4] != 127) _exit(255);
  return connect(tcp(), (void *)to, 16);
}
TRY(name_in_scope, by_name("\2in\4test"))
TRY(name_out_of_scope, by_name("\3out\4test"))

/** The test's own: a datagram socket, and a server whose full queue leaves a connection pending. */
ATTEMPT(serve) {
  int fd = tcp();
  MUST(bind(socket(AF_UNIX, SOCK_DGRAM, 0), (void *)local(text("DATAGRAMS")), 110));
  MUST(bind(fd, (void *)loopback(0), 16));
  MUST(listen(fd, 0));
  MUST(dial(tcp(), port_of(fd)));
  printf("%d\n", port_of(fd));
  return read_from(0);
}
