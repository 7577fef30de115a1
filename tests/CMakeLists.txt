find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_executable(derfolio_tests)
derfolio_add_folders(derfolio_tests
  support core series forecast scenarios finance milp solver assets study simulate policy score search results workflow)
# GoogleTest's headers take longer than most tests, so all folders share two translation units.
set_target_properties(derfolio_tests PROPERTIES UNITY_BUILD_MODE BATCH UNITY_BUILD_BATCH_SIZE 20)
target_compile_options(derfolio_tests PRIVATE -O0)  # Quick to build. The work is in the library.
target_include_directories(derfolio_tests PRIVATE . ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(derfolio_tests PRIVATE DERFOLIO_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(derfolio_tests PRIVATE
  derfolio_library derfolio_dependencies GTest::gmock GTest::gtest_main rapidcheck)
gtest_discover_tests(derfolio_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
  PROPERTIES LABELS unit TIMEOUT 600)
