#include <gtest/gtest.h>

#include "core/runtime.hpp"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  slipline::Runtime runtime;
  runtime.start_petsc();
  return RUN_ALL_TESTS();
}
