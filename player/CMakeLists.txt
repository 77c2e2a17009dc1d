find_package(Eigen3 REQUIRED NO_MODULE)
pkg_check_modules(Epoxy REQUIRED IMPORTED_TARGET GLOBAL epoxy)
pkg_check_modules(Interactive REQUIRED IMPORTED_TARGET GLOBAL
                  sdl2 openxr imgui fontconfig spatialaudio tinygltf x11)
pkg_check_modules(Http REQUIRED IMPORTED_TARGET GLOBAL cpp-httplib openssl libqrencode)

file(GLOB shaders CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/shaders/*)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/shaders.inc)
add_custom_command(
  OUTPUT ${embedded}
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/shaders -DOUTPUT=${embedded}
          -P ${PROJECT_SOURCE_DIR}/cmake/EmbedShaders.cmake
  DEPENDS ${shaders} ${PROJECT_SOURCE_DIR}/cmake/EmbedShaders.cmake
  VERBATIM)
add_custom_target(vdplay_shaders DEPENDS ${embedded})
add_dependencies(generated vdplay_shaders)

file(GLOB player_sources CONFIGURE_DEPENDS app/*.cpp author/*.cpp display/*.cpp grading/*.cpp mix/*.cpp
     reading/*.cpp render/*.cpp scene/*.cpp serve/*.cpp sound/*.cpp transport/*.cpp ui/*.cpp xr/*.cpp)
add_library(vdplay_engine STATIC ${player_sources})
add_dependencies(vdplay_engine vdplay_shaders)
set_source_files_properties(serve/routes.cpp serve/server.cpp xr/gl_binding.cpp PROPERTIES
                            SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)
vdmeta_target(vdplay_engine)
vdmeta_instrument(vdplay_engine)
vdmeta_precompile(vdplay_engine <epoxy/gl.h>)
target_include_directories(vdplay_engine PUBLIC . PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(vdplay_engine PUBLIC EGL_NO_X11)
target_link_libraries(vdplay_engine PUBLIC vdmeta::media vdmeta_mix_proto PkgConfig::Epoxy PkgConfig::Interactive
                                           nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS}
                                    PRIVATE Eigen3::Eigen PkgConfig::Http)

file(GLOB command_sources CONFIGURE_DEPENDS commands/*.cpp)
add_executable(vdplay main.cpp ${command_sources})
vdmeta_target(vdplay)
vdmeta_instrument(vdplay)
vdmeta_precompile(vdplay <epoxy/gl.h>)
target_link_libraries(vdplay PRIVATE vdplay_engine vdmeta_cli)

# Without Node.js, or without its packages, all else still builds, and `vdplay serve` says so.
find_program(NPM npm)
if(NPM)
  file(GLOB web_sources CONFIGURE_DEPENDS web/*.js web/*.json web/static/* web/src/*/*.*
       web/examples/* ${PROJECT_SOURCE_DIR}/docs/javascript.md)
  set(web ${PROJECT_BINARY_DIR}/web)
  add_custom_command(
    OUTPUT ${web}/player.js
    COMMAND ${CMAKE_COMMAND} -E rm -rf ${web}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/web/build.sh ${web} || echo "warning: the web player is not built"
    DEPENDS ${web_sources} ${shaders} ${PROJECT_SOURCE_DIR}/proto/vdmeta/v1/metadata.proto
    VERBATIM)
  add_custom_target(vdplay_web ALL DEPENDS ${web}/player.js)
  install(DIRECTORY ${web} DESTINATION share/vdmeta COMPONENT player OPTIONAL)
  install(FILES ${PROJECT_BINARY_DIR}/npm/vdmeta-${PROJECT_VERSION}.tgz DESTINATION share/vdmeta
          COMPONENT player OPTIONAL)
endif()
