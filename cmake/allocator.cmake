# The two programs use jemalloc, which saves a third of a long report's time. A sanitizer brings its
# own allocator.
add_library(barkprint_allocator INTERFACE)
if(NOT BARKPRINT_FUZZ AND NOT BARKPRINT_THREADS)
  pkg_check_modules(JEMALLOC REQUIRED IMPORTED_TARGET jemalloc)
  target_sources(barkprint_allocator INTERFACE ${CMAKE_CURRENT_LIST_DIR}/allocator.cc)
  target_link_libraries(barkprint_allocator INTERFACE PkgConfig::JEMALLOC)
  target_link_options(barkprint_allocator INTERFACE LINKER:--export-dynamic-symbol=malloc_conf)
endif()
