find_package(benchmark REQUIRED)

add_executable(derfolio_bench kernel.cpp)
target_include_directories(derfolio_bench PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(derfolio_bench PRIVATE derfolio_library benchmark::benchmark)
