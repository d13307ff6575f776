# How GDAL and PROJ are compiled into the program. Their crates take no options, but CMake reads
# this file first. None of it changes a result: it shortens the build, and the program.

# GDAL's own command line, which the program never calls.
set(GDAL_ENABLE_ALGORITHMS OFF CACHE BOOL "")
set(USE_PRECOMPILED_HEADERS ON CACHE BOOL "")
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "")
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "")
