#pragma once

#include <functional>
#include <memory>

namespace barkprint {

// A function with a stack of its own, which can stop in the middle and go on later, on any thread.
class Coroutine {
 public:
  // `work` must not throw. It begins at the first Resume, and must have ended before the
  // destructor.
  explicit Coroutine(std::function<void()> work);
  ~Coroutine();

  void Resume();   // From outside.
  void Suspend();  // From within.
  bool done() const;

 private:
  struct Stack;
  std::unique_ptr<Stack> stack_;
};

}  // namespace barkprint
