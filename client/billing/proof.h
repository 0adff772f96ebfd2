#pragma once

#include "client/remote/log_query.h"
#include "client/output/printer.h"

namespace barkprint::inline billing {

struct ProofOptions {
  std::string title = "Proof of broadcast";
  std::string airchecks;  // Their folder. Empty for a page without audio.
  // So many airings, spread evenly, get their picture and their audio. All are listed.
  int most_detailed = 100;
};

// One self-contained page of the selection's plays. Returns their number.
size_t WriteProof(const Connection& connection, const LogSelection& selection,
                  const ProofOptions& options, const TextSink& sink);

}  // namespace barkprint::inline billing
