#include <slipline/slipline.hpp>

#include "base/cpu_check.hpp"

#ifdef __ELF__
// Before any library's initialisers: they can bind to templates compiled here for the build's CPU.
[[gnu::section(".preinit_array"), gnu::used]] static void (*const first)() = slipline::check_cpu;
#endif

int main(int argc, char** argv) {
  return slipline::main(argc, argv);
}
