#include "client/worker/outbox.h"

#include <gtest/gtest.h>

#include <thread>

namespace barkprint {
namespace {

TEST(Outbox, HandsEveryPieceOnceFromOneThreadToAnother) {
  constexpr int kPieces = 5000;
  Outbox outbox;
  outbox.Open({});
  const std::jthread puller([&] {
    for (int number = 0; number < kPieces; ++number) {
      outbox.WaitForRoom([] { return false; });
      outbox.Add({.number = number});
    }
    outbox.Close();
  });
  int64_t next = 0;
  BpfReader server([&](const Piece& piece) { EXPECT_EQ(piece.number, next++); });
  BpfWriter writer;
  outbox.Rewind();
  for (bool last = false; !last; outbox.Settle(next)) {
    v1::MonitorRequest request;
    last = outbox.Take(writer, request, std::chrono::seconds(1)).is_last;
    server.Push(request.audio().fingerprint());
  }
  EXPECT_EQ(next, kPieces);
  EXPECT_EQ(outbox.unsettled_pieces(), 0);
}

}  // namespace
}  // namespace barkprint
