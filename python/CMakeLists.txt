find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# This project's warnings are not for nanobind's own source.
get_directory_property(warnings COMPILE_OPTIONS)
set_directory_properties(PROPERTIES COMPILE_OPTIONS "")
nanobind_add_module(_core NB_SUPPRESS_WARNINGS bindings.cpp)
target_compile_options(_core PRIVATE ${warnings})
target_link_libraries(_core PRIVATE derfolio_library TBB::tbb)
install(TARGETS _core DESTINATION derfolio)
