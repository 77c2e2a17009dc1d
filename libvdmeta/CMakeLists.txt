# Each tier is a folder, a target and an include root, so an include against the arrows does not
# compile. docs/architecture.md has the arrows.
function(add_tier name)
  set(root ${CMAKE_CURRENT_SOURCE_DIR}/${name})
  file(GLOB sources CONFIGURE_DEPENDS ${root}/*/*.cpp)
  add_library(vdmeta_${name} STATIC ${sources})
  add_library(vdmeta::${name} ALIAS vdmeta_${name})
  vdmeta_target(vdmeta_${name})
  vdmeta_instrument(vdmeta_${name} ${ARGN})
  target_include_directories(vdmeta_${name} PUBLIC $<BUILD_INTERFACE:${root}>)
endfunction()

find_package(ZLIB REQUIRED)
add_tier(playback FUZZED_WHOLE)
add_library(vdmeta::core ALIAS vdmeta_playback)
target_include_directories(vdmeta_playback PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_definitions(vdmeta_playback PRIVATE VDMETA_VERSION="${PROJECT_VERSION}")
target_link_libraries(vdmeta_playback PUBLIC vdmeta_proto PRIVATE ZLIB::ZLIB)
# The shared library has its own copy, so the linker must be able to leave this one out.
set_source_files_properties(playback/api/c_api.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(playback/effects/basis_vectorised.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_OPTIONS "-O3;-fno-math-errno;-fno-trapping-math;-ffp-contract=fast")

if(NOT VDMETA_BUILD_MEDIA AND NOT VDMETA_BUILD_TESTS)
  return()
endif()

find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
add_tier(support FUZZED_WHOLE)
target_link_libraries(vdmeta_support PUBLIC fmt::fmt nlohmann_json::nlohmann_json Threads::Threads)

find_package(TBB REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
pkg_check_modules(Highway REQUIRED IMPORTED_TARGET GLOBAL libhwy)
add_tier(analysis FUZZED analysis/cuts/cut_list.cpp analysis/cuts/timecode.cpp)
vdmeta_precompile(vdmeta_analysis)
target_link_libraries(vdmeta_analysis PUBLIC vdmeta::playback vdmeta::support
                                      PRIVATE Eigen3::Eigen PkgConfig::Highway TBB::tbb)
if(VDMETA_SANITIZE MATCHES thread)
  foreach(tier vdmeta_playback vdmeta_analysis)
    target_compile_definitions(${tier} PRIVATE VDMETA_THREAD_SANITIZER)
  endforeach()
endif()
# In a large unit, clang-tidy takes several times as long over Eigen's templates.
set_source_files_properties(analysis/solver/linear_system.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Highway includes this file into itself.
set_source_files_properties(analysis/kernels/kernels_simd.cpp PROPERTIES
                            SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)

find_package(pugixml REQUIRED)
add_tier(bitstream FUZZED_WHOLE)
vdmeta_precompile(vdmeta_bitstream)
target_link_libraries(vdmeta_bitstream PUBLIC vdmeta::playback vdmeta::support PRIVATE pugixml::pugixml)

if(NOT VDMETA_BUILD_MEDIA)
  return()
endif()

find_package(OpenEXR 3 REQUIRED)
find_package(PNG REQUIRED)
pkg_check_modules(Deflate REQUIRED IMPORTED_TARGET GLOBAL libdeflate)
pkg_check_modules(FFmpeg REQUIRED IMPORTED_TARGET GLOBAL libavformat libavcodec libavutil libswscale
                  libswresample)
pkg_check_modules(Heif REQUIRED IMPORTED_TARGET GLOBAL libheif)
pkg_check_modules(Jpeg REQUIRED IMPORTED_TARGET GLOBAL libturbojpeg)
pkg_check_modules(Lcms REQUIRED IMPORTED_TARGET GLOBAL lcms2)
pkg_check_modules(X265 REQUIRED IMPORTED_TARGET GLOBAL x265)
add_tier(media FUZZED media/image/radiance.cpp media/image/exr_zip.cpp)
vdmeta_precompile(vdmeta_media)
target_link_libraries(vdmeta_media
  PUBLIC vdmeta::analysis vdmeta::bitstream PkgConfig::FFmpeg
  PRIVATE PkgConfig::Deflate PkgConfig::Heif PkgConfig::Jpeg PkgConfig::Lcms PkgConfig::X265 OpenEXR::OpenEXR
          OpenEXR::OpenEXRCore PNG::PNG)
if(VDMETA_OCIO)
  pkg_check_modules(Ocio REQUIRED IMPORTED_TARGET GLOBAL OpenColorIO)
  target_link_libraries(vdmeta_media PRIVATE PkgConfig::Ocio)
  target_compile_definitions(vdmeta_media PRIVATE VDMETA_HAS_OCIO)
endif()
