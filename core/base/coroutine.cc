#include "core/base/coroutine.h"

#include <absl/base/config.h>
#include <cxxabi.h>

#include <boost/context/fiber.hpp>
#include <boost/context/protected_fixedsize_stack.hpp>
#include <utility>

#if defined(ABSL_HAVE_ADDRESS_SANITIZER) || defined(ABSL_HAVE_THREAD_SANITIZER)
#include <sanitizer/tsan_interface.h>
#endif

namespace barkprint {
namespace stacks {

constexpr size_t kCoroutineStackBytes = 1 << 20;

// A thread's exceptions in flight, as the Itanium C++ ABI lays them out. Each stack needs its own,
// since one may be suspended in a catch block.
struct ExceptionState {
  void* caught = nullptr;
  unsigned uncaught = 0;
};

// Where a stack lies. AddressSanitizer must be told of each change.
struct StackPlace {
  const void* bottom = nullptr;
  size_t size = 0;
};

#ifdef ABSL_HAVE_ADDRESS_SANITIZER
void Leave(void** fake, const StackPlace& to) {
  __sanitizer_start_switch_fiber(fake, to.bottom, to.size);
}
void Arrive(void* fake, StackPlace& from) {
  __sanitizer_finish_switch_fiber(fake, &from.bottom, &from.size);
}
#else
void Leave(void** /*fake*/, const StackPlace& /*to*/) {}
void Arrive(void* /*fake*/, StackPlace& /*from*/) {}
#endif

struct NotingAllocator : boost::context::protected_fixedsize_stack {
  explicit NotingAllocator(StackPlace& noted)
      : boost::context::protected_fixedsize_stack(kCoroutineStackBytes), place(&noted) {}

  boost::context::stack_context allocate() {
    const boost::context::stack_context stack =
        boost::context::protected_fixedsize_stack::allocate();
    *place = {static_cast<const char*>(stack.sp) - stack.size, stack.size};
    return stack;
  }

  StackPlace* place;
};

}  // namespace stacks

using namespace stacks;

struct Coroutine::Stack {
  StackPlace own;
  StackPlace callers;
  ExceptionState exceptions;
  boost::context::fiber other_side;
  bool done = false;
#ifdef ABSL_HAVE_THREAD_SANITIZER
  std::unique_ptr<void, void (*)(void*)> sanitizer_fiber{__tsan_create_fiber(0),
                                                         __tsan_destroy_fiber};
#endif
};

Coroutine::Coroutine(std::function<void()> work) : stack_(std::make_unique<Stack>()) {
  stack_->other_side = {
      std::allocator_arg, NotingAllocator(stack_->own),
      [stack = stack_.get(), work = std::move(work)](boost::context::fiber&& caller) {
        Arrive(nullptr, stack->callers);
        stack->other_side = std::move(caller);
        work();
        stack->done = true;
        Leave(nullptr, stack->callers);
        return std::move(stack->other_side);
      }};
}

Coroutine::~Coroutine() = default;

bool Coroutine::done() const { return stack_->done; }

void Coroutine::Resume() {
  auto& threads = *reinterpret_cast<ExceptionState*>(abi::__cxa_get_globals());
  std::swap(threads, stack_->exceptions);
  void* fake = nullptr;
  Leave(&fake, stack_->own);
#ifdef ABSL_HAVE_THREAD_SANITIZER
  void* const caller = __tsan_get_current_fiber();
  __tsan_switch_to_fiber(stack_->sanitizer_fiber.get(), 0);
#endif
  stack_->other_side = std::move(stack_->other_side).resume();
#ifdef ABSL_HAVE_THREAD_SANITIZER
  __tsan_switch_to_fiber(caller, 0);
#endif
  StackPlace left;
  Arrive(fake, left);
  std::swap(threads, stack_->exceptions);
}

void Coroutine::Suspend() {
  void* fake = nullptr;
  Leave(&fake, stack_->callers);
  stack_->other_side = std::move(stack_->other_side).resume();
  Arrive(fake, stack_->callers);
}

}  // namespace barkprint
