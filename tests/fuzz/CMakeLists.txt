# Without libFuzzer the targets are still compiled, so that they cannot rot.
add_library(fuzz_targets STATIC targets.cpp)
vdmeta_target(fuzz_targets)
target_link_libraries(fuzz_targets PUBLIC vdmeta::analysis vdmeta::bitstream)
if(NOT VDMETA_BUILD_MEDIA)
  return()
endif()

add_library(fuzz_entry OBJECT entry.cpp image_targets.cpp)
vdmeta_target(fuzz_entry)
target_link_libraries(fuzz_entry PUBLIC fuzz_targets vdmeta::media)

if(VDMETA_FUZZ)
  # $VDMETA_FUZZ_TARGET chooses what it fuzzes.
  add_executable(fuzzer)
  target_compile_options(fuzz_targets PRIVATE -fsanitize=fuzzer-no-link)
  target_link_libraries(fuzzer PRIVATE fuzz_entry -fsanitize=fuzzer)
endif()
