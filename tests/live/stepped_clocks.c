// For LD_PRELOAD: the wall clock is ahead by the seconds in $STEPPED_CLOCKS/wall, and the clock
// that counts a suspend by those in $STEPPED_CLOCKS/boot.

#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static long Step(const char* name) {
  char text[4096];
  snprintf(text, sizeof text, "%s/%s", getenv("STEPPED_CLOCKS"), name);
  // Each is the target of a link, which can be read with no allocation.
  char target[32] = "";
  return readlink(text, target, sizeof target - 1) > 0 ? atol(target) : 0;
}

int clock_gettime(clockid_t clock, struct timespec* now) {
  if (syscall(SYS_clock_gettime, clock, now) != 0) return -1;
  if (clock == CLOCK_REALTIME) now->tv_sec += Step("wall");
  if (clock == CLOCK_BOOTTIME) now->tv_sec += Step("boot");
  return 0;
}
