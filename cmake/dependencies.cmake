find_package(PkgConfig REQUIRED)
find_package(CLI11 REQUIRED)
# Asked for 3.4, the package of Eigen 5 would refuse.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Eigen ${Eigen3_VERSION} is too old. Install 3.4 or later.")
endif()
find_package(fmt REQUIRED)
find_package(GSL REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(Iconv REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(TBB REQUIRED)
find_package(tomlplusplus REQUIRED)
find_library(CCTZ_LIBRARY cctz REQUIRED)
pkg_check_modules(CBC REQUIRED IMPORTED_TARGET cbc cgl clp coinutils osi osi-clp)
pkg_check_modules(HWY REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(PUGIXML REQUIRED IMPORTED_TARGET pugixml)
pkg_check_modules(ZIP REQUIRED IMPORTED_TARGET libzip)

add_library(derfolio_dependencies INTERFACE)
target_link_libraries(derfolio_dependencies INTERFACE
  ${CCTZ_LIBRARY} Eigen3::Eigen fmt::fmt GSL::gsl hdf5::hdf5 Iconv::Iconv
  nlohmann_json::nlohmann_json
  OpenSSL::Crypto PkgConfig::CBC PkgConfig::HWY PkgConfig::PUGIXML PkgConfig::ZIP
  TBB::tbb tomlplusplus::tomlplusplus)
