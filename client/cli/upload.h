#pragma once

#include "barkprint/v1/resources.pb.h"
#include "client/input/sound_file.h"
#include "client/remote/connection.h"

namespace barkprint::inline cli {

struct UploadOptions {
  bool as_audio = false;  // Rather than as a fingerprint.
  bool hash = false;      // Whether a fingerprint that is made carries the audio's hash.
  FingerprintOptions fingerprint;
};

// Streams the file in copies of `request`, whose other fields go only with the first.
template <typename Response, typename Request>
Response Upload(const Connection& connection, Stub<Request, Response> stub, Request request,
                SoundFile& file, const UploadOptions& options) {
  const bool as_audio = options.as_audio && !file.is_fingerprint();
  std::optional<Stream<Request, Response>> rpc;
  const auto send = [&](std::string bytes, bool last) {
    v1::Audio& audio = *request.mutable_audio();
    *(as_audio ? audio.mutable_encoded() : audio.mutable_fingerprint()) = std::move(bytes);
    if (!rpc) rpc.emplace(connection.Open(stub));
    const bool written = rpc->Write(request, last);
    request.Clear();
    return written;
  };
  as_audio ? file.ReadBytes(send) : file.ReadAsBpf(options.fingerprint, options.hash, send);
  return rpc.value().Result();
}

}  // namespace barkprint::inline cli
