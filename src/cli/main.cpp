#include <slipline/slipline.hpp>

int main(int argc, char** argv) {
  return slipline::main(argc, argv);
}
