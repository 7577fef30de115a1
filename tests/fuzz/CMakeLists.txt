# Only the readers are instrumented, which keeps the build short and the fuzzers fast.
file(GLOB readers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/core/*.cpp ${PROJECT_SOURCE_DIR}/src/series/*.cpp)
list(FILTER readers EXCLUDE REGEX "version.cpp$")
add_library(fuzzed STATIC ${readers} ${PROJECT_SOURCE_DIR}/src/study/toml.cpp ../support/fuzz_targets.cpp ../support/workbook.cpp)
set_target_properties(fuzzed PROPERTIES UNITY_BUILD_BATCH_SIZE 20)
target_include_directories(fuzzed PUBLIC .. ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(fuzzed PUBLIC derfolio_dependencies)

foreach(target table time workbook records study)
  add_executable(fuzz_${target} main.cpp)
  target_compile_definitions(fuzz_${target} PRIVATE DERFOLIO_FUZZ_TARGET=fuzz_${target})
  target_link_libraries(fuzz_${target} PRIVATE fuzzed)
  target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
endforeach()
