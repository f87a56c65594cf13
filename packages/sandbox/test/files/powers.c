#include "../guards/probe.h"
#include <linux/capability.h>

// `theirs`, and `sticky` with what is in it, belong to another user.
static char *made(char *name) { return MUST(close(creat(name, 0644))), name; }
static void give_up(void) {
  struct __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3};
  MUST(syscall(SYS_capset, &header, (struct __user_cap_data_struct[2]){0}));
}

TRY(own_owner, chown(made("a"), getuid(), getgid()))
TRY(shared_directory, (MUST(mkdir("b", 0755)), chmod("b", 02775)))
TRY(granted_low_port, bind(tcp(), (void *)loopback(number("PORT")), 16))
TRY(kept_read, reads("theirs"))
TRY(kept_times, utimensat(AT_FDCWD, "theirs", (struct timespec[2]){0}, 0))

TRY(give_away, chown(made("c"), 12345, -1))
TRY(give_to_group, fchown(MUST(creat("d", 0644)), -1, 12345))
TRY(set_id, chmod(made("e"), 06755))
TRY(set_id_of_theirs, chmod("sticky/program", 04755))
TRY(set_id_at_creation, open("f", O_CREAT | O_WRONLY, 04755))
TRY(set_id_by_mknod, mknod("g", S_IFREG | 04755, 0))

TRY(powerless_read, (give_up(), reads("theirs")))
TRY(powerless_truncate, (give_up(), truncate("theirs", 1)))
TRY(powerless_mode, (give_up(), chmod("theirs", 0600)))
TRY(powerless_times, (give_up(), utimensat(AT_FDCWD, "theirs", (struct timespec[2]){0}, 0)))
TRY(powerless_link, (give_up(), link("theirs", "h")))
TRY(powerless_unlink, (give_up(), unlink("sticky/one")))
TRY(powerless_rename, (give_up(), rename("sticky/two", "i")))
TRY(powerless_mkdir, (give_up(), mkdir("closed/j", 0755)))
TRY(powerless_symlink, (give_up(), symlink("x", "closed/k")))
