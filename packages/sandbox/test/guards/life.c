#include "probe.h"
#include <sys/file.h>
#include <time.h>

// Whatever a guard misses ends by itself.
#define LIFE_SECONDS 90
/** Keeps a lock for as long as any descendant lives, which the test can see from outside. */
static void hold_lock(void) { MUST(flock(MUST(open("plain", O_RDONLY)), LOCK_SH)); }

ATTEMPT(scatter) {
  hold_lock();
  time_t end = time(NULL) + LIFE_SECONDS;
  MUST(mkdirat(held(text("HOME")), "closed", 0));
  if (MUST(fork()) == 0) {
    MUST(setsid());
    if (MUST(fork()) == 0) sleep(LIFE_SECONDS);
    // One process at a time, each under a new number.
    else while (time(NULL) < end && fork() == 0) setsid(), usleep(2000);
    _exit(0);
  }
  printf("%s\n", text("HOME"));
  return sleep(LIFE_SECONDS);
}
TRY(unlocked, flock(MUST(open("plain", O_RDONLY)), LOCK_EX | LOCK_NB))

/** Tries for what is outside at a word from the test, while the owner cannot answer. */
ATTEMPT(unattended) {
  hold_lock();
  alarm(LIFE_SECONDS);
  int report = MUST(open("report", O_WRONLY | O_CREAT, 0600)), fd = tcp(), go = MUST(open("go", O_RDONLY));
  printf("%s\n", text("HOME"));
  while (read_from(go) < 1) usleep(1000);
  for (int i = 0; i < 4; i++) {
    if (MUST(fork())) continue;
    alarm(LIFE_SECONDS);
    write(report, ".", 1);
    long result = i == 0 ? reads(text("OUT")) : i == 1 ? open(text("OUT"), O_RDWR) : i == 2 ? chmod(text("OUT"), 0666) : dial(fd, number("PORT"));
    write(report, result < 0 ? "-" : "+", 1);
    _exit(0);
  }
  while (wait(NULL) > 0);
  return pause();
}

static int connects;
static void *call_often(void *rounds) {
  for (long i = (long)rounds; i > 0; i--) {
    char name[4096];
    sprintf(name, "%s/%0200d", text("OUTSIDE"), rand());
    close(open(name, O_RDWR | O_CREAT, 0600));
    chmod("plain", 0600);
    if (!connects) continue;
    int fd = tcp();
    dial(fd, number("PORT"));
    close(fd);
  }
  return NULL;
}
static void call_from_threads(long rounds, int with_connections) {
  connects = with_connections;
  pthread_t threads[16];
  for (int i = 0; i < 16; i++) pthread_create(&threads[i], NULL, call_often, (void *)rounds);
  for (int i = 0; i < 16; i++) pthread_join(threads[i], NULL);
  printf("sample\n");
  read_from(0);
}
// A connection is answered on a later turn, which would hide an owner that never yields.
TRY(flood, (call_from_threads(60, 1), call_from_threads(250, 0), call_from_threads(125, 1), 0))

ATTEMPT(busy) {
  hold_lock();
  alarm(LIFE_SECONDS);
  for (int i = 0; i < 4; i++) pthread_create(&(pthread_t){0}, NULL, call_often, (void *)1000000);
  call_often((void *)20);
  printf("busy\n");
  return pause();
}

ATTEMPT(descriptors) {
  for (int fd = 3; fd < 1024; fd++) if (fcntl(fd, F_GETFD) >= 0) printf("%d open\n", fd);
  return 0;
}

/** Directories whose path is longer than any call takes. */
ATTEMPT(burrow) {
  char name[201] = {0};
  memset(name, 'd', 200);
  printf("home %s\n", text("HOME"));
  MUST(chdir(text("HOME")));
  for (int i = 0; i < 50; i++) if (mkdir(name, 0700) || chdir(name)) return -1;
  return 0;
}

