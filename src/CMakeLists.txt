add_library(derfolio_library STATIC)
add_library(derfolio::derfolio ALIAS derfolio_library)
set_target_properties(derfolio_library PROPERTIES OUTPUT_NAME derfolio)
derfolio_add_folders(derfolio_library
  core series scenarios finance milp schedule assets study operation search results workflow)
target_include_directories(derfolio_library PUBLIC ${PROJECT_SOURCE_DIR}/include PRIVATE .)
target_compile_features(derfolio_library PUBLIC cxx_std_20)
target_compile_definitions(derfolio_library PRIVATE DERFOLIO_VERSION="${PROJECT_VERSION}")
target_link_libraries(derfolio_library PRIVATE derfolio_dependencies)

# Highway includes this file in itself, once per instruction set.
set_source_files_properties(schedule/kernel/kernel.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -ffp-contract=fast)

# Each script builds on those before it.
set(scripts basics portfolios chart summary cloud explorer trends money operation week
  passages main)
list(TRANSFORM scripts REPLACE "(.+)" "results/page/\\1.js")
derfolio_embed(derfolio_library page_scripts ${scripts})
derfolio_embed(derfolio_library page_html results/page/page.html)
derfolio_embed(derfolio_library page_css results/page/page.css)
derfolio_embed(derfolio_library demo_toml ../config/demo.toml)

add_executable(derfolio)
derfolio_add_folders(derfolio cli)
target_include_directories(derfolio PRIVATE .)
target_link_libraries(derfolio PRIVATE derfolio_library CLI11::CLI11 fmt::fmt TBB::tbb)
install(TARGETS derfolio)
