#pragma once

namespace barkprint {

// Lets the process open as many files and sockets as its hard limit allows. A shell gives 1,024.
void RaiseOpenFileLimit();

}  // namespace barkprint
