// jemalloc reads this. Without its thread, an idle program would keep the memory that it has freed.
// NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables)
const char* malloc_conf = "background_thread:true,max_background_threads:1";
