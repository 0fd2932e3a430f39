# Run at every build. The header changes, and causes a compile, only when the commit does.
execute_process(COMMAND git -C ${SOURCE} rev-parse --short=12 HEAD OUTPUT_VARIABLE commit
                OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(NOT commit)
  set(commit unknown)
endif()
file(CONFIGURE OUTPUT ${HEADER} CONTENT [[
#pragma once
#define SLIPLINE_VERSION "@VERSION@"
#define SLIPLINE_COMMIT "@commit@"
]])
