#!/bin/busybox sh
# The guest's first process. The host reads /out from the disk once the guest is off.
export PATH=/usr/local/bin:/usr/bin:/bin HOME=/root NO_COLOR=1
# Makes it a failure, not a skip, if this kernel cannot confine.
export CI=1
export CAPWARD_PROBES=/probes

busybox mount -t proc proc /proc
busybox mount -t sysfs sysfs /sys
busybox mount -t devtmpfs devtmpfs /dev
mkdir /dev/pts /dev/shm
busybox mount -t devpts devpts /dev/pts
busybox mount -t tmpfs tmpfs /dev/shm
ln -s /proc/self/fd /dev/fd
busybox ip link set lo up

uname -rm | tee /out/uname
cd /project/packages/sandbox
# Through a pipe, since on a terminal Vitest spends time redrawing its progress.
{
  busybox xargs -0 node /project/node_modules/vitest/vitest.mjs </arguments
  echo $? >/out/status
} 2>&1 | cat

sync
busybox poweroff -f
