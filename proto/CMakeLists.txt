find_package(Protobuf REQUIRED)
set(out ${CMAKE_CURRENT_BINARY_DIR})
set(protoc protobuf::protoc -I${CMAKE_CURRENT_SOURCE_DIR} -I${Protobuf_INCLUDE_DIR})

# The generator runs at build time, and is the only program that needs protobuf's full runtime.
add_custom_command(
  OUTPUT ${out}/vdmeta/v1/options.pb.cc ${out}/vdmeta/v1/options.pb.h
  COMMAND ${protoc} --cpp_out=${out} vdmeta/v1/options.proto
  DEPENDS vdmeta/v1/options.proto
  VERBATIM)
set_source_files_properties(${out}/vdmeta/v1/options.pb.cc PROPERTIES
                            SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -w)
add_executable(vdmeta-generate generator/main.cpp generator/cpp_tables.cpp
               generator/effects_schema.cpp ${out}/vdmeta/v1/options.pb.cc)
vdmeta_target(vdmeta-generate)
target_compile_options(vdmeta-generate PRIVATE -O0)
target_include_directories(vdmeta-generate SYSTEM PRIVATE ${out})
target_link_libraries(vdmeta-generate PRIVATE protobuf::libprotobuf nlohmann_json::nlohmann_json)
set_target_properties(vdmeta-generate PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${out})

# A library of one schema's lite messages, and of the tables that describe them.
function(add_schema target stem)
  set(sources ${out}/${stem}.pb.cc ${out}/${stem}.fields.cc)
  get_filename_component(folder ${out}/${stem} DIRECTORY)
  file(MAKE_DIRECTORY ${folder})
  add_custom_command(
    OUTPUT ${sources} ${out}/${stem}.pb.h ${out}/${stem}.fields.h
    COMMAND ${protoc} --include_imports -o ${out}/${stem}.set ${stem}.proto
    COMMAND vdmeta-generate ${out}/${stem}.set ${out}
    COMMAND protobuf::protoc --descriptor_set_in=${out}/${stem}.lite.set --cpp_out=${out} ${stem}.proto
    DEPENDS ${stem}.proto vdmeta-generate
    VERBATIM)
  add_custom_target(${target}_sources DEPENDS ${sources})
  add_dependencies(generated ${target}_sources)

  add_library(${target} STATIC ${sources})
  add_dependencies(${target} ${target}_sources)
  set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
  target_compile_options(${target} PRIVATE $<$<BOOL:${VDMETA_FUZZ}>:-fsanitize=fuzzer-no-link>)
  target_include_directories(${target} SYSTEM PUBLIC $<BUILD_INTERFACE:${out}>)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/libvdmeta/playback)
  target_link_libraries(${target} PUBLIC protobuf::libprotobuf-lite)
endfunction()

add_schema(vdmeta_proto vdmeta/v1/metadata)
if(VDMETA_BUILD_MEDIA AND VDMETA_BUILD_PLAYER)
  add_schema(vdmeta_mix_proto vdmeta/mix/v1/settings)
endif()

# Copies the generated JSON Schema to where users find it. A test says when that is due.
add_custom_target(update-schema
  COMMAND ${CMAKE_COMMAND} -E copy ${out}/effects.schema.json ${PROJECT_SOURCE_DIR}/spec
  DEPENDS vdmeta_proto_sources)
