// Seeded mixes of a server's faults, on a simulated clock.

#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <set>

#include "client/worker/live_clock.h"

namespace barkprint {
namespace {

constexpr int kRate = 2000;
constexpr int kStep = kRate / 10;  // Samples that arrive together.
constexpr double kFirstInstant = 1e9;
constexpr double kMostError = 3;

// The middle sample of each step is too faint to be heard, and tells the step. It is negative for
// audio that is no air. The others give it a loudness of its own, by which a resend is recognized.
constexpr float kMarkUnit = 1e-9F;

std::vector<float> StepOf(int64_t step) {
  std::vector<float> samples(kStep);
  std::minstd_rand random(static_cast<uint32_t>(step * 7919 + 1'000'003));
  for (int i = 0; i < kStep; i += 20)
    std::fill_n(&samples[i], 20, 0.1F + static_cast<float>(random() % 100) / 100);
  samples[kStep / 2] = static_cast<float>(step) * kMarkUnit;
  return samples;
}

class Simulation {
 public:
  explicit Simulation(uint32_t seed) : random_(seed) {}

  void RunStream() {
    const int64_t pre_roll = Pick(0, 1) * Pick(50, 200);
    for (int connection = 0; connection < 6; ++connection) {
      clock_.Connect();
      for (int64_t i = 1; i <= pre_roll; ++i) Send(-i);
      // A server's buffer holds the air of an outage, and some that was heard.
      if (const int64_t buffered = Pick(0, 1) * Pick(20, 250); buffered > 0)
        SendAir(now_ - buffered);
      for (int fault = 0; fault < 3; ++fault) {
        Listen(Pick(100, 300));
        AnyFault();
      }
      Listen(100);
      clock_.Disconnect();
      now_ += Pick(1, 900);
      clock_.Wait(Wall());
    }
    clock_.Stop(Wall());
  }

  // The stream is sound, and the reader waits up to 4 s at a time for the processor.
  void RunOnBusyMachine() {
    faults_ = 0;
    clock_.Connect();
    const int64_t quiet_from = now_ + 600;
    for (int64_t step = now_ - Pick(0, 250); step < now_ || now_ < quiet_from + 100; ++step) {
      const int64_t wait = now_ < quiet_from && Pick(0, 30) == 0 ? Pick(1, 40) : 0;
      waited_ += wait;
      now_ = std::max(now_ + wait, step + 1);
      SendWanted(step);
    }
    clock_.Disconnect();
    clock_.Stop(Wall());
  }

  // Segments are published up to 1.5 s late. Some fail, and the encoder has outages.
  void RunSegments() {
    const int64_t size = Pick(20, 100);
    clock_.Connect(static_cast<double>(size) / 10);
    for (int64_t first = now_ - 3 * size, count = 0; count < 60; first += size, ++count) {
      const int64_t fault = count > 8 && count < 50 ? Pick(0, 14) : -1;
      faults_ += static_cast<int>(fault == 0 || fault == 1);
      if (fault == 0) first += size + Pick(50, 400);
      now_ = std::max(now_, first + size + Pick(0, 15));
      if (fault == 1) clock_.Lose(static_cast<double>(size) / 10, Wall());
      for (int64_t step = first; fault != 1 && step < first + size; ++step) SendWanted(step);
    }
    clock_.Disconnect();
    clock_.Stop(Wall());
  }

  void Check() const {
    int64_t kept = 0;
    int64_t last = 0;
    int64_t foreign = 0;
    for (const auto& [step, second] : marks_) {
      foreign += static_cast<int>(step < 0 && last > 0);
      if (step < 0) continue;
      ASSERT_NEAR(origin_ + second, static_cast<double>(step) / 10, kMostError);
      ASSERT_GT(step, last - 3) << "heard twice";
      last = step;
      kept += static_cast<int>(wanted_.contains(step));
    }
    EXPECT_LE(most_ahead_, 1.1);
    EXPECT_GE(kept, std::ssize(wanted_) - 10 * static_cast<int64_t>(kMostError) * faults_);
    EXPECT_LE(foreign, 20 * races_);
  }

 private:
  int64_t Pick(int64_t least, int64_t most) {
    return least + static_cast<int64_t>(random_() % (most - least + 1));
  }
  double Wall() const { return kFirstInstant + static_cast<double>(now_) / 10; }

  void Send(int64_t step) {
    clock_.Push(StepOf(step), Wall());
    if (origin_ > 0)
      most_ahead_ = std::max(most_ahead_, origin_ + Seconds() - (Wall() - kFirstInstant));
  }

  void SendWanted(int64_t step) {
    wanted_.insert(step);
    Send(step);
  }

  void SendAir(int64_t from) {
    for (int64_t step = from; step < now_; ++step) SendWanted(step);
  }

  void Listen(int64_t steps) {
    while (steps-- > 0) SendAir(now_++);
  }

  void AnyFault() {
    const int64_t start = now_;
    const int64_t fault = Pick(0, 4);
    faults_ += static_cast<int>(fault < 4);
    if (fault < 3) now_ += Pick(5, 90);
    if (fault == 0) SendAir(start);  // The network held it up. After 1 and 2 it is lost.
    if (fault != 2 && fault != 3) return;
    ++races_;
    for (int64_t step = 0, end = now_ + Pick(100, 400); now_ < end; ++now_) {
      for (int i = 0; i < 5; ++i) Send(-1000 - step++);
    }
  }

  double Seconds() const { return static_cast<double>(position_) / kRate; }

  void Hear(std::span<const float> samples) {
    for (const float sample : samples) {
      if (sample != 0 && std::abs(sample) < 0.01F)
        marks_.emplace_back(std::lround(sample / kMarkUnit), Seconds());
      ++position_;
    }
  }

  std::mt19937 random_;
  int64_t now_ = 10'000;  // In steps.
  int64_t waited_ = 0;    // For the processor.
  std::set<int64_t> wanted_;
  int64_t faults_ = 1;
  int64_t races_ = 0;
  double origin_ = 0;
  int64_t position_ = 0;
  double most_ahead_ = 0;
  std::vector<std::pair<int64_t, double>> marks_;
  LiveClock clock_{kRate,
                   {.start = [this](double time) { origin_ = time - kFirstInstant; },
                    .samples = std::bind_front(&Simulation::Hear, this),
                    .skip_to = [this](int64_t second) { position_ = second * kRate; }},
                   [this](double now) {
                     return Arrival{now, now - static_cast<double>(waited_) / 10};
                   }};
};

TEST(LiveFaults, AStreamsAirKeepsItsTimeAndOnlyAirIsKept) {
  for (uint32_t seed = 0; seed < 60 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Simulation simulation(seed);
    simulation.RunStream();
    simulation.Check();
  }
}

TEST(LiveFaults, ABusyMachineLosesNoAir) {
  for (uint32_t seed = 0; seed < 200 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Simulation simulation(seed);
    simulation.RunOnBusyMachine();
    simulation.Check();
  }
}

TEST(LiveFaults, SegmentsKeepTheirTimePastFailuresAndOutages) {
  for (uint32_t seed = 0; seed < 200 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Simulation simulation(seed);
    simulation.RunSegments();
    simulation.Check();
  }
}

}  // namespace
}  // namespace barkprint
