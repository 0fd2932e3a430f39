# What every user of the pointwise headers must compile with. Contraction into fused multiply-adds
# would differ between the x and the y kernels, and results would no longer transpose exactly.
add_library(slipline_flags INTERFACE)
target_compile_features(slipline_flags INTERFACE cxx_std_20)
target_compile_options(slipline_flags INTERFACE -ffp-contract=off)
# GCC 14.2's ipa-modref pass can miss that a function reads through a span or an initializer_list,
# and then drops the caller's stores. It was seen at -O1, and at -O2 with -fno-strict-aliasing.
target_compile_options(slipline_flags INTERFACE
  $<$<AND:$<CXX_COMPILER_ID:GNU>,$<VERSION_GREATER_EQUAL:$<CXX_COMPILER_VERSION>,13>>:-fno-ipa-modref>)
# A row function carries structs of SIMD batches from one turn of its loop to the next. Without this
# GCC keeps them in memory, and calls memmove there.
target_compile_options(slipline_flags INTERFACE
  $<$<AND:$<CXX_COMPILER_ID:GNU>,$<NOT:$<CONFIG:Debug>>>:--param=sra-max-scalarization-size-Ospeed=4096>)
if(SLIPLINE_ARCH)
  target_compile_options(slipline_flags INTERFACE -march=${SLIPLINE_ARCH})
endif()
# Only the second library has the property FASTER_ARCH. The last -march is the one that counts.
target_compile_options(slipline_flags INTERFACE
  $<BUILD_INTERFACE:$<$<BOOL:$<TARGET_PROPERTY:FASTER_ARCH>>:-march=${SLIPLINE_FASTER_ARCH}>>)

# With AVX-512, GCC 12 can store the constant {1, 1, 0, 0} as {1, 1, 1, 1} (its bug 108599). This
# turns off the broadcast that does so.
set(no_false_broadcast
  $<$<AND:$<CXX_COMPILER_ID:GNU>,$<VERSION_LESS:$<CXX_COMPILER_VERSION>,13>,$<NOT:$<CONFIG:Debug>>>:-mtune-ctrl=^inter_unit_moves_to_vec>)

# Sets `result` to the further options that GCC needs to use the AVX-512 of `arch` well.
function(slipline_tuning_for arch result)
  set(options "")
  if(arch AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -march=${arch} -Q --help=target
                    OUTPUT_VARIABLE target ERROR_QUIET)
    if(target MATCHES "-mavx512f[ \t]+.enabled" AND target MATCHES "-mmove-max=")
      # A batch that is copied in halves stalls the next load of the whole.
      list(APPEND options $<$<NOT:$<CONFIG:Debug>>:-mmove-max=512>
                          $<$<NOT:$<CONFIG:Debug>>:-mstore-max=512> ${no_false_broadcast})
      # GCC 12 takes Zen 4 and 5 for Zen 3, and tunes for a core without AVX-512. That costs some 5%.
      if(target MATCHES "-mtune=[ \t]+(znver3|generic)")
        list(APPEND options -mtune=icelake-server -mprefer-vector-width=512)
      endif()
    endif()
  endif()
  set(${result} ${options} PARENT_SCOPE)
endfunction()
slipline_tuning_for("${SLIPLINE_ARCH}" tuning)
add_compile_options(${tuning})
if(tuning) # a user's own law needs it too
  target_compile_options(slipline_flags INTERFACE ${no_false_broadcast})
endif()

if(SLIPLINE_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(slipline_flags INTERFACE ${sanitizers} -fno-omit-frame-pointer)
  target_link_options(slipline_flags INTERFACE ${sanitizers})
  # A row function with everything inlined takes minutes to instrument, so swap that attribute for a
  # harmless one.
  add_compile_definitions(flatten=hot)
endif()

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC 12 warns about its own AVX-512 headers (bug 105593) and about std::string (bug 105329).
  add_compile_options(-Wno-maybe-uninitialized -Wno-uninitialized -Wno-restrict)
endif()
if(SLIPLINE_WERROR)
  add_compile_options(-Werror)
endif()

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()
