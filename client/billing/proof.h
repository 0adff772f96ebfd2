#pragma once

#include "client/output/printer.h"
#include "client/remote/connection.h"

namespace barkprint::inline billing {

struct ProofOptions {
  std::string title;      // Without it, one that names the campaign.
  std::string airchecks;  // Their folder. Empty for a page without audio.
  // So many airings, spread evenly, get their picture and their audio. All are listed.
  int most_detailed = 100;
};

struct ProofCounts {
  size_t airings = 0;
  size_t lacking_audio = 0;  // Of those that should have it, in part or whole.
};

// As in "Proof of broadcast: Acme", after what selects the plays.
std::string ProofTitle(const Connection& connection, const v1::ListPlaysRequest& plays);

// One self-contained page of the plays.
ProofCounts WriteProof(const Connection& connection, const v1::ListPlaysRequest& plays,
                       const ProofOptions& options, const TextSink& sink);

}  // namespace barkprint::inline billing
