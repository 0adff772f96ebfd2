#pragma once

#include <functional>

#include "client/input/inputs.h"
#include "core/base/cancel.h"

namespace barkprint::inline delivery {

struct DeliveryOptions {
  int64_t most_bytes = 0;  // Of one download, and of what one archive holds.
  CancelCheck cancelled;
};

// Replaces the URLs, archives and DDEX messages among the inputs by the files that they deliver.
// `take` gets the plain inputs first, and then each delivery's, whose files last until it returns.
// What cannot be fetched or read becomes an input with an error.
void OpenDeliveries(InputList list, const DeliveryOptions& options,
                    const std::function<void(const InputList&)>& take);

}  // namespace barkprint::inline delivery
