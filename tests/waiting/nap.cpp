/// Loaded into every test. A rank that waits for a message calls sched_yield, which hands a busy
/// neighbour the core for milliseconds: beside one, a test on six ranks takes fifteen times as
/// long. A rank that sleeps instead gets the core back as soon as it wakes.
#include <ctime>

extern "C" int sched_yield() {
  const timespec nap{0, 1000};
  return nanosleep(&nap, nullptr);
}
