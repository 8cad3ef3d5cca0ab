cmake_minimum_required(VERSION 3.21)
project(probspec VERSION 0.2.0 LANGUAGES CXX
        DESCRIPTION "Learns the least probabilistic temporal formula that tells Markov chains or logs apart")

option(PROBSPEC_TESTS "Build the tests" OFF)
option(PROBSPEC_PYTHON "Build the Python module" OFF)
option(PROBSPEC_BENCH "Build the benchmarks of the kernels" OFF)
option(PROBSPEC_FUZZ "Build the fuzzer, with clang; see fuzz/run" OFF)
option(PROBSPEC_STATIC "Link dependencies statically where that shortens start-up" ON)
option(PROBSPEC_UNITY "Compile each module as one unit; OFF makes small rebuilds quicker" ON)
option(PROBSPEC_WERROR "Treat warnings as errors; by default as the environment variable says" "$ENV{PROBSPEC_WERROR}")
set(PROBSPEC_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers $<$<BOOL:${PROBSPEC_WERROR}>:-Werror>)
if(PROBSPEC_FUZZ)
  set(PROBSPEC_SANITIZE address,undefined,fuzzer-no-link)
endif()
if(PROBSPEC_SANITIZE)
  add_compile_options(-O1 -g1 -UNDEBUG -fsanitize=${PROBSPEC_SANITIZE} -fno-sanitize-recover=all)
  # Checks as calls compile a third faster than checks written out in place.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:--param=asan-instrumentation-with-call-threshold=0>)
  # Instrumented code makes GCC take guarded reads of an optional for uninitialised. The plain build keeps the warning.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  add_link_options(-fsanitize=${PROBSPEC_SANITIZE})
endif()

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # Relative paths let separate checkouts share one cache.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1 ${CCACHE})
endif()

include(cmake/dependencies.cmake)
include(cmake/static.cmake)

include(cmake/library.cmake)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(probspec_cli ${cli_sources})
set_target_properties(probspec_cli PROPERTIES OUTPUT_NAME probspec)
target_link_libraries(probspec_cli PRIVATE probspec CLI11::CLI11 fmt::fmt)
compile_as_one(probspec_cli)
optimise_lightly(probspec_cli)
link_statically(probspec_cli)

if(NOT SKBUILD)
  include(cmake/install.cmake)
endif()

if(PROBSPEC_PYTHON)
  add_subdirectory(python)
endif()

if(PROBSPEC_BENCH)
  add_executable(bench_kernels bench/kernels.cpp)
  target_include_directories(bench_kernels PRIVATE src)
  target_link_libraries(bench_kernels PRIVATE probspec ${PROBSPEC_LIBRARIES} benchmark::benchmark
                                              benchmark::benchmark_main)
endif()

if(PROBSPEC_FUZZ)
  # The parsers alone, which spares compiling the search a third time.
  add_executable(probspec_fuzz fuzz/main.cpp fuzz/targets.cpp tests/common/scratch.cpp src/api/context.cpp
                               src/api/properties.cpp)
  target_compile_definitions(probspec_fuzz PRIVATE PROBSPEC_VERSION="${PROJECT_VERSION}")
  foreach(module support logic model io language formats)
    target_sources(probspec_fuzz PRIVATE $<TARGET_OBJECTS:probspec_${module}>)
  endforeach()
  target_include_directories(probspec_fuzz PRIVATE include src tests)
  target_link_libraries(probspec_fuzz PRIVATE ${PROBSPEC_LIBRARIES} -fsanitize=fuzzer)
endif()

if(PROBSPEC_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
