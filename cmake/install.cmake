install(TARGETS barkprint barkprintd)
