// Linked into the programs of a ThreadSanitizer build. Debian's gRPC is not instrumented, so these
// functions stand in front of its own, and tell the sanitizer the order that gRPC guarantees.

#include <dlfcn.h>
#include <grpc/grpc.h>
#include <grpc/support/sync.h>
#include <grpcpp/support/server_callback.h>
#include <sanitizer/tsan_interface.h>

namespace {

template <typename Function>
Function* InLibrary(const char* symbol) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, symbol));
}

}  // namespace

// An operation starts before its tag comes out of the completion queue.

grpc_call_error grpc_call_start_batch(grpc_call* call, const grpc_op* ops, size_t nops, void* tag,
                                      void* reserved) {
  static auto* const start = InLibrary<decltype(grpc_call_start_batch)>(__func__);
  __tsan_release(tag);
  return start(call, ops, nops, tag, reserved);
}

grpc_event grpc_completion_queue_next(grpc_completion_queue* cq, gpr_timespec deadline,
                                      void* reserved) {
  static auto* const next = InLibrary<decltype(grpc_completion_queue_next)>(__func__);
  const grpc_event event = next(cq, deadline, reserved);
  if (event.type == GRPC_OP_COMPLETE) __tsan_acquire(event.tag);
  return event;
}

// OnDone and OnCancel wait for a counter, and reach their thread through a locked queue.

void grpc::internal::ServerCallbackCall::ScheduleOnDone(bool inline_ondone) {
  static auto* const schedule = InLibrary<void(ServerCallbackCall*, bool)>(
      "_ZN4grpc8internal18ServerCallbackCall14ScheduleOnDoneEb");
  __tsan_acquire(&callbacks_outstanding_);
  schedule(this, inline_ondone);
}

void grpc::internal::ServerCallbackCall::CallOnCancel(ServerReactor* reactor) {
  static auto* const call = InLibrary<void(ServerCallbackCall*, ServerReactor*)>(
      "_ZN4grpc8internal18ServerCallbackCall12CallOnCancelEPNS0_13ServerReactorE");
  __tsan_acquire(&on_cancel_conditions_remaining_);
  call(this, reactor);
}

void gpr_mu_lock(gpr_mu* mu) {
  static auto* const lock = InLibrary<decltype(gpr_mu_lock)>(__func__);
  lock(mu);
  __tsan_acquire(mu);
}

void gpr_mu_unlock(gpr_mu* mu) {
  static auto* const unlock = InLibrary<decltype(gpr_mu_unlock)>(__func__);
  __tsan_release(mu);
  unlock(mu);
}

int gpr_cv_wait(gpr_cv* cv, gpr_mu* mu, gpr_timespec abs_deadline) {
  static auto* const wait = InLibrary<decltype(gpr_cv_wait)>(__func__);
  __tsan_release(mu);
  const int timed_out = wait(cv, mu, abs_deadline);
  __tsan_acquire(mu);
  return timed_out;
}
