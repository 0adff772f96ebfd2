find_package(Eigen3 REQUIRED NO_MODULE)

file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(barkprint_describe ${sources} ${CMAKE_CURRENT_SOURCE_DIR}/../base/address.cc)
target_link_libraries(barkprint_describe PUBLIC barkprint_search PRIVATE Eigen3::Eigen)
