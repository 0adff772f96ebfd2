#pragma once

#include <optional>
#include <string>

#include "client/gateway/api.h"
#include "core/fingerprint/bpf.h"

namespace barkprint::inline gateway {

// Passes the body on as it arrives, in copies of `request`, whose other fields go with the first.
// `visit` gets the responses that come meanwhile.
template <typename Response, typename Request>
Stream<Request, Response> Relay(
    const ApiCall& call, Stub<Request, Response> stub, Request request,
    const std::function<void(const std::type_identity_t<Response>&)>& visit = {}) {
  constexpr size_t kChunkBytes = 1 << 18;
  auto rpc = call.server.Open(stub);
  std::optional<bool> is_fingerprint;
  std::string waiting;
  // After a refusal the rest is still read, since a browser shows no reply before it has sent all.
  bool wanted = true;
  const auto send = [&](bool last) {
    if (!is_fingerprint) is_fingerprint = IsBpf(waiting);
    v1::Audio& audio = *request.mutable_audio();
    *(*is_fingerprint ? audio.mutable_fingerprint() : audio.mutable_encoded()) =
        std::exchange(waiting, {});
    wanted = wanted && rpc.Write(request, last) && (!visit || rpc.ForEachSoFar(visit));
    request.Clear();
  };
  call.read_file([&](std::string_view bytes) {
    if (waiting.size() >= kChunkBytes) send(/*last=*/false);
    waiting.append(bytes);
  });
  if (waiting.empty()) throw InvalidInput("the file is empty");
  send(/*last=*/true);
  return rpc;
}

}  // namespace barkprint::inline gateway
