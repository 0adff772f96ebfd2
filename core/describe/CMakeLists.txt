find_package(Eigen3 REQUIRED NO_MODULE)

file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(barkprint_describe ${sources})
barkprint_embed(barkprint_describe SoundModel ${CMAKE_CURRENT_SOURCE_DIR}/sounds.bin)
target_link_libraries(barkprint_describe
  PUBLIC barkprint_audio barkprint_search PRIVATE Eigen3::Eigen)
