# Settings shared by every target that is compiled from our own sources.
function(vdmeta_target target)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wshadow -Wformat=2 -Wimplicit-fallthrough -Wno-missing-field-initializers
    $<$<BOOL:${VDMETA_WERROR}>:-Werror>
    # Keeps the checkout's path out of the programs.
    -ffile-prefix-map=${PROJECT_SOURCE_DIR}/=)
endfunction()

# Counts the lines of a target that are run. A fuzzer is steered by those of the `FUZZED` sources, or
# of the whole target with `FUZZED_WHOLE`. That is too slow for the code that loops over pixels.
function(vdmeta_instrument target)
  cmake_parse_arguments(PARSE_ARGV 1 arg FUZZED_WHOLE "" FUZZED)
  if(VDMETA_COVERAGE)
    target_compile_options(${target} PRIVATE -fprofile-instr-generate -fcoverage-mapping
                           -fcoverage-prefix-map=${PROJECT_SOURCE_DIR}/=${PROJECT_SOURCE_DIR}/)
    target_link_options(${target} PUBLIC -fprofile-instr-generate)
  endif()
  if(VDMETA_FUZZ AND arg_FUZZED_WHOLE)
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
  elseif(VDMETA_FUZZ AND arg_FUZZED)
    set_source_files_properties(${arg_FUZZED} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                                COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
  endif()
endfunction()

# Precompiles the headers that nearly every source includes, and any further ones given.
function(vdmeta_precompile target)
  # Unoptimised, GCC 12 rejects Eigen's prefetching behind a precompiled header.
  # A unity build has too few units to repay one.
  if(CMAKE_BUILD_TYPE STREQUAL Debug OR CMAKE_UNITY_BUILD)
    return()
  endif()
  set(headers <algorithm> <filesystem> <functional> <optional> <span> <fmt/format.h>
              <vdmeta/v1/metadata.pb.h> ${ARGN})
  list(TRANSFORM headers REPLACE "^<(.*)>$" "$<$<COMPILE_LANGUAGE:CXX>:<\\1$<ANGLE-R>>")
  target_precompile_headers(${target} PRIVATE ${headers})
endfunction()
