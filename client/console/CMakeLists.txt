file(GLOB sources CONFIGURE_DEPENDS *.cc)
target_sources(barkprint_client PRIVATE ${sources})
