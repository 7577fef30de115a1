find_package(PkgConfig REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(GSL REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(TBB REQUIRED)
find_package(tomlplusplus REQUIRED)
find_library(CCTZ_LIBRARY cctz REQUIRED)
pkg_check_modules(CBC REQUIRED IMPORTED_TARGET cbc)
pkg_check_modules(HWY REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(PUGIXML REQUIRED IMPORTED_TARGET pugixml)
pkg_check_modules(ZIP REQUIRED IMPORTED_TARGET libzip)

add_library(derfolio_dependencies INTERFACE)
target_link_libraries(derfolio_dependencies INTERFACE
  ${CCTZ_LIBRARY} Eigen3::Eigen fmt::fmt GSL::gsl hdf5::hdf5 nlohmann_json::nlohmann_json
  OpenSSL::Crypto PkgConfig::CBC PkgConfig::HWY PkgConfig::PUGIXML PkgConfig::ZIP
  TBB::tbb tomlplusplus::tomlplusplus)
