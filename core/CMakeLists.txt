# The library barkprint_FOLDER, from all the sources in FOLDER.
function(barkprint_library folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  add_library(barkprint_${folder} ${sources})
endfunction()

barkprint_library(base)
target_link_libraries(barkprint_base PUBLIC fmt::fmt Threads::Threads PRIVATE OpenSSL::Crypto)

barkprint_library(audio)
target_link_libraries(barkprint_audio PUBLIC barkprint_base PRIVATE PkgConfig::FFMPEG Boost::context)
if(BARKPRINT_THREADS)
  target_compile_definitions(barkprint_audio PRIVATE BARKPRINT_THREADS)
endif()

# Highway leaves out the AVX-512 target that can count bits unless it is asked for.
add_library(barkprint_highway INTERFACE)
target_link_libraries(barkprint_highway INTERFACE hwy::hwy)
target_compile_definitions(barkprint_highway INTERFACE HWY_WANT_AVX3_DL)

barkprint_library(fingerprint)
target_link_libraries(barkprint_fingerprint
  PRIVATE fmt::fmt PkgConfig::FFTW barkprint_highway ZLIB::ZLIB)

barkprint_library(search)
barkprint_embed(barkprint_search EmbeddingModel ${CMAKE_CURRENT_SOURCE_DIR}/search/embedding.bin)
target_link_libraries(barkprint_search
  PUBLIC barkprint_base barkprint_fingerprint
  PRIVATE barkprint_highway PkgConfig::OPENBLAS faiss OpenMP::OpenMP_CXX ZLIB::ZLIB)

barkprint_library(monitor)
target_link_libraries(barkprint_monitor PUBLIC barkprint_search)

barkprint_library(store)
target_link_libraries(barkprint_store
  PUBLIC barkprint_base barkprint_fingerprint barkprint_proto
  PRIVATE RocksDB::rocksdb-shared spdlog::spdlog)

add_subdirectory(describe)
