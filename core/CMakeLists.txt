barkprint_folder(barkprint_base base PLAIN PUBLIC fmt::fmt Threads::Threads PRIVATE OpenSSL::Crypto ICU::uc ICU::i18n Boost::context)
barkprint_folder(barkprint_calendar calendar USES barkprint_base PRIVATE date::date-tz)
barkprint_folder(barkprint_http http
  USES barkprint_base PRIVATE Boost::headers PkgConfig::URIPARSER absl::strings OpenSSL::SSL ZLIB::ZLIB)
if(BARKPRINT_FUZZ)  # Clang 14 cannot compile coroutines with this check.
  target_compile_options(barkprint_http PRIVATE -fno-sanitize=function)
endif()
# Boost 1.74 does not know that Clang has standard coroutines.
target_compile_definitions(barkprint_http PRIVATE
  BOOST_BEAST_USE_STD_STRING_VIEW BOOST_ASIO_HAS_CO_AWAIT BOOST_ASIO_HAS_STD_COROUTINE)

barkprint_folder(barkprint_audio audio PLAIN
  USES barkprint_base PRIVATE PkgConfig::FFMPEG)

barkprint_folder(barkprint_tags tags USES barkprint_audio PRIVATE PkgConfig::TAGLIB)

# Highway leaves out the AVX-512 target that can count bits unless it is asked for.
add_library(barkprint_highway INTERFACE)
target_link_libraries(barkprint_highway INTERFACE hwy::hwy)
target_compile_definitions(barkprint_highway INTERFACE HWY_WANT_AVX3_DL)

barkprint_folder(barkprint_fingerprint fingerprint PLAIN
  USES barkprint_base PRIVATE PkgConfig::FFTW barkprint_highway PkgConfig::DEFLATE)
barkprint_embed(barkprint_fingerprint FftPlans ${CMAKE_CURRENT_SOURCE_DIR}/fingerprint/fft_plans.txt)

barkprint_folder(barkprint_store store
  USES barkprint_fingerprint PUBLIC barkprint_proto PRIVATE RocksDB::rocksdb-shared spdlog::spdlog)

barkprint_folder(barkprint_reports reports USES barkprint_store barkprint_calendar PUBLIC absl::flat_hash_map)
barkprint_folder(barkprint_pursuit pursuit
  USES barkprint_fingerprint PRIVATE barkprint_highway ZLIB::ZLIB)

barkprint_folder(barkprint_describe describe
  USES barkprint_audio barkprint_pursuit PRIVATE Eigen3::Eigen)
barkprint_embed(barkprint_describe SoundModel ${CMAKE_CURRENT_SOURCE_DIR}/describe/sounds.bin)

barkprint_folder(barkprint_sound sound USES barkprint_describe barkprint_tags)
barkprint_folder(barkprint_watermark watermark
  USES barkprint_fingerprint PRIVATE barkprint_highway OpenSSL::Crypto)

barkprint_folder(barkprint_compare compare USES barkprint_fingerprint PRIVATE barkprint_highway)

barkprint_folder(barkprint_index index
  USES barkprint_compare
  PRIVATE barkprint_highway PkgConfig::OPENBLAS faiss OpenMP::OpenMP_CXX)
barkprint_embed(barkprint_index EmbeddingModel ${CMAKE_CURRENT_SOURCE_DIR}/index/embedding.bin)

barkprint_folder(barkprint_follow follow USES barkprint_compare)
barkprint_embed(barkprint_follow LabelModel ${CMAKE_CURRENT_SOURCE_DIR}/follow/labels.bin)

barkprint_folder(barkprint_search search USES barkprint_index barkprint_follow)
barkprint_folder(barkprint_monitor monitor USES barkprint_search)
barkprint_folder(barkprint_repeats repeats USES barkprint_search)

# These also go into the shared library of the C interface.
foreach(name base audio tags fingerprint pursuit describe sound)
  set_target_properties(barkprint_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(barkprint_${name} PRIVATE -fno-semantic-interposition)
endforeach()
