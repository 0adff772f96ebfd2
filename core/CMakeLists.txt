add_library(barkprint_base base/address.cc base/sha256.cc base/text.cc base/text_file.cc base/thread_pool.cc)
target_link_libraries(barkprint_base PUBLIC fmt::fmt Threads::Threads PRIVATE OpenSSL::Crypto)

add_library(barkprint_audio
  audio/audio_reader.cc audio/byte_source.cc audio/demuxer.cc audio/downmixer.cc audio/ffmpeg.cc
  audio/loss_meter.cc audio/mono_converter.cc audio/net_source.cc audio/packet_file.cc
  audio/playlist.cc audio/push_decoder.cc audio/wav_length.cc)
target_link_libraries(barkprint_audio PUBLIC barkprint_base PRIVATE PkgConfig::FFMPEG Boost::context)

# Highway leaves out the AVX-512 target that can count bits unless it is asked for.
add_library(barkprint_highway INTERFACE)
target_link_libraries(barkprint_highway INTERFACE hwy::hwy)
target_compile_definitions(barkprint_highway INTERFACE HWY_WANT_AVX3_DL)

add_library(barkprint_fingerprint
  fingerprint/bark_bank.cc fingerprint/bpf.cc fingerprint/content.cc fingerprint/envelope_stage.cc
  fingerprint/fft.cc fingerprint/fingerprinter.cc fingerprint/frame.cc fingerprint/kernels.cc
  fingerprint/modulation_stage.cc fingerprint/piece_codec.cc fingerprint/sign_stage.cc)
target_link_libraries(barkprint_fingerprint
  PRIVATE fmt::fmt PkgConfig::FFTW barkprint_highway ZLIB::ZLIB)

add_library(barkprint_search
  search/catalog_scan.cc search/decision.cc search/embedding.cc search/frame_index.cc
  search/identify.cc search/interference.cc search/judge.cc search/kernels.cc search/prefilter.cc search/refine.cc search/rerank.cc
  search/saved_index.cc search/score.cc search/search_index.cc search/sign_run.cc search/sign_scan.cc search/verifier.cc
  search/window_search.cc)
barkprint_embed(barkprint_search EmbeddingModel ${CMAKE_CURRENT_SOURCE_DIR}/search/embedding.bin)
target_link_libraries(barkprint_search
  PUBLIC barkprint_base barkprint_fingerprint
  PRIVATE barkprint_highway PkgConfig::OPENBLAS faiss OpenMP::OpenMP_CXX ZLIB::ZLIB)

add_library(barkprint_monitor
  monitor/airing.cc monitor/claim.cc monitor/filler.cc monitor/monitor.cc monitor/referee.cc)
target_link_libraries(barkprint_monitor PUBLIC barkprint_search)

add_library(barkprint_store
  store/air_store.cc store/database.cc store/play_store.cc store/records.cc store/timeline.cc
  store/track_store.cc)
target_link_libraries(barkprint_store
  PUBLIC barkprint_base barkprint_fingerprint barkprint_proto PRIVATE RocksDB::rocksdb-shared)
