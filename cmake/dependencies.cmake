find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(nlohmann_json REQUIRED)
find_package(CLI11 REQUIRED)
find_package(LibArchive REQUIRED)
find_package(absl REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)
find_library(GMPXX_LIBRARY gmpxx REQUIRED)

set(PROBSPEC_LIBRARIES
    fmt::fmt TBB::tbb Eigen3::Eigen nlohmann_json::nlohmann_json LibArchive::LibArchive absl::flat_hash_map
    ${GMPXX_LIBRARY} ${GMP_LIBRARY} Threads::Threads)
