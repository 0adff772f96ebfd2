#pragma once

#include "barkprint/v1/resources.pb.h"
#include "client/remote/connection.h"
#include "core/sound/sound_file.h"

namespace barkprint::inline cli {

struct UploadOptions {
  bool as_audio = false;  // Rather than as a fingerprint.
  bool hash = false;      // Whether a fingerprint that is made carries the audio's hash.
  FingerprintOptions fingerprint;
};

// Streams the file in copies of `request`, whose other fields go only with the first. `visit` gets
// each response as it comes, and the last is returned.
template <typename Response, typename Request>
Response Upload(const Connection& connection, Stub<Request, Response> stub, Request request,
                SoundFile& file, const UploadOptions& options,
                const std::function<void(const std::type_identity_t<Response>&)>& visit = {}) {
  const bool as_audio = options.as_audio && !file.is_fingerprint();
  std::optional<Stream<Request, Response>> rpc;
  Response latest;
  const auto take = [&](const Response& response) {
    latest = response;
    if (visit) visit(response);
  };
  const auto send = [&](std::string bytes, bool last) {
    v1::Audio& audio = *request.mutable_audio();
    *(as_audio ? audio.mutable_encoded() : audio.mutable_fingerprint()) = std::move(bytes);
    if (!rpc) rpc.emplace(connection.Open(stub));
    const bool written = rpc->Write(request, last);
    request.Clear();
    return written && (!visit || rpc->ForEachSoFar(take));
  };
  as_audio ? file.ReadBytes(send) : file.ReadAsBpf(options.fingerprint, options.hash, send);
  rpc.value().ForEach(take);
  return latest;
}

}  // namespace barkprint::inline cli
