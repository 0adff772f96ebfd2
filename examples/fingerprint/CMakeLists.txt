cmake_minimum_required(VERSION 3.22)
project(MakeBpf LANGUAGES CXX)

find_package(Barkprint 0.1 REQUIRED)
add_executable(make_bpf make_bpf.cc)
target_link_libraries(make_bpf PRIVATE Barkprint::audio Barkprint::fingerprint)
