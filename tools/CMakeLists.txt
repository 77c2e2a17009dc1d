find_package(CLI11 REQUIRED)
find_package(pugixml REQUIRED)
pkg_check_modules(Cairo REQUIRED IMPORTED_TARGET cairo)

# What vdmeta and vdplay share: argument parsing, common flags and exit statuses.
file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_library(vdmeta_cli STATIC ${cli_sources})
vdmeta_target(vdmeta_cli)
vdmeta_instrument(vdmeta_cli)
vdmeta_precompile(vdmeta_cli)
target_include_directories(vdmeta_cli PUBLIC .)

target_link_libraries(vdmeta_cli PUBLIC vdmeta::media PRIVATE CLI11::CLI11)

file(GLOB command_sources CONFIGURE_DEPENDS batch/*.cpp commands/*.cpp plot/*.cpp report/*.cpp)
add_executable(vdmeta main.cpp ${command_sources})
vdmeta_target(vdmeta)
vdmeta_instrument(vdmeta)
vdmeta_precompile(vdmeta)
target_link_libraries(vdmeta PRIVATE vdmeta_cli nlohmann_json::nlohmann_json PkgConfig::Cairo
                                     pugixml::pugixml)
