#pragma once

#include <string>
#include <utility>

namespace barkprint {

// Says who this thread works for, while it lives. Every change that the thread makes to the stored
// state is audited under that name, however deep in the program it is made.
class Author {
 public:
  explicit Author(std::string name) : before_(std::exchange(Name(), std::move(name))) {}
  Author(const Author&) = delete;
  Author& operator=(const Author&) = delete;
  ~Author() { Name() = std::move(before_); }

  // Empty for work that is not audited.
  static const std::string& Current() { return Name(); }

 private:
  static std::string& Name() {
    thread_local std::string name;
    return name;
  }

  std::string before_;
};

}  // namespace barkprint
