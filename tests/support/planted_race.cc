// ThreadSanitizer must report this program, or its settings hide too much.

#include <string>
#include <thread>

int main() {
  std::string shared;
  {
    const std::jthread other([&shared] { shared.push_back('a'); });
    shared.push_back('b');
  }
  return shared.empty() ? 1 : 0;
}
