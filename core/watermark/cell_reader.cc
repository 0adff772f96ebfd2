#include "core/watermark/cell_reader.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/watermark/pilot_kernel.h"

namespace barkprint::inline watermark {
namespace {

constexpr int kPhases = kCellSlots * kRowsPerSlot;
constexpr int kRates = 33;
constexpr double kRateStep = 0.002;
constexpr std::array<size_t, 4> kWindowBlocks = {3, 6, 11, 21};
constexpr size_t kTriesPerWindow = 3;
constexpr double kLeastPilotScore = 3.5;
constexpr double kPilotScoreToTryAgain = 4.2;
constexpr size_t kLongWindow = 11;  // From this length on, a window is tried at every third block.

// The signs are random and the audio knows nothing of them, so by Hoeffding's inequality one id
// scores this in one try with a chance below exp(-9.5^2 / 2), whatever the audio. With 2^32 ids and
// 12.5 tries a second, that is 0.43 in 10 years.
constexpr double kLeastScore = 9.5;
// Likewise, a wrongly decoded id of a true mark passes this with a chance below 1 in 20,000.
constexpr double kLeastCheckScore = 4.5;

constexpr double kLongestBreakSeconds = 2;

double RateOf(size_t index) {
  return 1 + kRateStep * (static_cast<double>(index) - (kRates - 1) / 2.0);
}

// Of a value from -0.5 on. It is much quicker than std::lround.
int64_t Nearest(double value) { return static_cast<int64_t>(2 * value + 1) / 2; }

// The grid's row in the middle of a slot.
double MiddleOf(int64_t slot) { return (static_cast<double>(slot) + 0.5) * kRowsPerSlot; }

// The stretch with the largest sum, once `toll` is taken from each value.
std::pair<size_t, size_t> BestRun(const std::vector<double>& values, double toll) {
  std::pair<size_t, size_t> best(0, values.size());
  double best_sum = 0;
  double sum = 0;
  for (size_t first = 0, i = 0; i < values.size(); ++i) {
    if (sum <= 0) first = i;
    sum = std::max(sum, 0.0) + values[i] - toll;
    if (sum > best_sum) best = {first, i + 1};
    best_sum = std::max(best_sum, sum);
  }
  return best;
}

}  // namespace

CellReader::CellReader(std::shared_ptr<const CellCode> code, int sample_rate,
                       std::function<void(const Mark&)> sink)
    : code_(std::move(code)),
      sink_(std::move(sink)),
      levels_(sample_rate, std::bind_front(&CellReader::AddRow, this)) {
  for (size_t index = 0; index < kRates; ++index) {
    for (const int cell : code_->pilots()) {
      const int64_t bin = Nearest(BinOf(cell % kCellBands, RateOf(index)));
      pilot_columns_.push_back(
          static_cast<uint16_t>(2 * bin + (code_->PilotSign(cell) > 0 ? 0 : 1)));
    }
  }
}

void CellReader::AddRow(CellLevels::Row row) {
  rows_.push_back(std::move(row));
  if (end_row() - block_start_ == kBlockRows) EndBlock(/*last=*/false);
}

void CellReader::Finish() {
  levels_.Finish();
  EndBlock(/*last=*/true);
}

double CellReader::BinOf(int band, double rate) const {
  return (kFirstCellBand + band + 0.5) * kCellHertz * rate / levels_.bin_hertz();
}

std::vector<int16_t> CellReader::MatchPilots() const {
  std::vector<int16_t> columns(2 * levels_.bins() * kBlockRows);  // [bin][plus, minus][row]
  for (int64_t row = block_start_; row < end_row(); ++row) {
    int16_t* to = &columns[row - block_start_];
    for (const int8_t level : rows_[row - first_row_]) {
      to[0] = int16_t{level};
      to[kBlockRows] = static_cast<int16_t>(-level);
      to += ptrdiff_t{2} * kBlockRows;
    }
  }
  constexpr int kReach = kPhases + kPhases / 20;
  std::vector<int16_t> sums(size_t{kRates} * kPhases);
  for (size_t index = 0; index < kRates; ++index) {
    const double rate = RateOf(index);
    // By the row in which the grid would start, from kReach rows before the block.
    std::array<int16_t, kReach + kBlockRows> by_start{};
    for (int slot = 0; slot < kCellSlots; ++slot) {
      AddColumns(columns.data(),
                 std::span(pilot_columns_)
                     .subspan((index * kCellSlots + slot) * kPilotsPerSlot, kPilotsPerSlot),
                 &by_start[kReach - Nearest(MiddleOf(slot) / rate)]);
    }
    const auto first = static_cast<double>(block_start_ - kReach);
    const auto start = static_cast<int64_t>(std::ceil(first * rate));
    auto phase = static_cast<int>((kPhases - start % kPhases) % kPhases);
    double row = static_cast<double>(start) / rate - first;
    for (const double step = 1 / rate; Nearest(row) < std::ssize(by_start); row += step) {
      int16_t& sum = sums[index * kPhases + phase];
      sum = static_cast<int16_t>(sum + by_start[Nearest(row)]);
      phase = (phase == 0 ? kPhases : phase) - 1;
    }
  }
  return sums;
}

void CellReader::EndBlock(bool last) {
  blocks_.push_front(MatchPilots());
  if (blocks_.size() > kWindowBlocks.back()) {
    blocks_.pop_back();
    rows_.erase(rows_.begin(), rows_.begin() + kBlockRows);
    first_row_ += kBlockRows;
  }
  int64_t first_row = block_start_ + kBlockRows;
  block_start_ = end_row();
  std::vector<int> sums(blocks_.front().size());
  for (size_t count = 1; count <= blocks_.size(); ++count) {
    std::ranges::transform(sums, blocks_[count - 1], sums.begin(), std::plus());
    first_row -= kBlockRows;
    const bool is_window = count == blocks_.size() || std::ranges::count(kWindowBlocks, count) > 0;
    const bool is_due = last || count < kLongWindow || block_start_ / kBlockRows % 3 == 0;
    if (is_window && is_due && TryWindow(sums, first_row)) return;
  }
}

bool CellReader::TryWindow(const std::vector<int>& pilot_sums, int64_t first_row) {
  const double pilots = static_cast<double>(end_row() - first_row) / kRowsPerSlot * kPilotsPerSlot;
  const double deviation = kLevelOfOneDeviation * std::sqrt(pilots);
  const auto least = static_cast<int>(kLeastPilotScore * deviation);
  std::vector<std::pair<int, size_t>> best;
  for (size_t i = 0; i < pilot_sums.size(); ++i) {
    if (pilot_sums[i] > least) best.emplace_back(-pilot_sums[i], i);
  }
  std::ranges::sort(best);
  best.resize(std::min(best.size(), kTriesPerWindow));
  for (const auto& [sum, index] : best) {
    if (index != best.front().second && -sum < kPilotScoreToTryAgain * deviation) break;
    const Placement placement{RateOf(index / kPhases), static_cast<double>(index % kPhases)};
    CellGrid<float> folded{};
    ForEachSlot(placement, first_row, [&](int slot, int64_t /*row*/, const auto& levels) {
      for (int band = 0; band < kCellBands; ++band)
        folded[slot * kCellBands + band] += levels[band];
    });
    const CellCode::Decoded decoded = code_->Decode(folded);
    if (decoded.score < kLeastScore || decoded.check_score < kLeastCheckScore) continue;
    sink_(Locate(decoded, placement, first_row));
    return true;
  }
  return false;
}

void CellReader::ForEachSlot(const Placement& placement, int64_t first_row,
                             const SlotVisit& visit) const {
  std::array<size_t, kCellBands> bins{};
  std::array<float, kCellBands> shares{};  // Of the bin above.
  for (int band = 0; band < kCellBands; ++band) {
    const double bin = BinOf(band, placement.rate);
    bins[band] = static_cast<size_t>(bin);
    shares[band] = static_cast<float>(bin - std::floor(bin));
  }
  const double first = static_cast<double>(first_row) * placement.rate + placement.phase;
  for (auto slot = static_cast<int64_t>(first / kRowsPerSlot);; ++slot) {
    const int64_t row = std::llround((MiddleOf(slot) - placement.phase) / placement.rate);
    if (row >= end_row()) return;
    if (row < first_row) continue;
    const int8_t* all = rows_[row - first_row_].data();
    std::array<float, kCellBands> levels{};
    for (int band = 0; band < kCellBands; ++band) {
      levels[band] = (1 - shares[band]) * static_cast<float>(all[bins[band]]) +
                     shares[band] * static_cast<float>(all[bins[band] + 1]);
    }
    visit(static_cast<int>(slot % kCellSlots), row, levels);
  }
}

// The mark lies where the slots agree with it at least half as well as they do on average there.
Mark CellReader::Locate(const CellCode::Decoded& decoded, const Placement& placement,
                        int64_t first_row) const {
  const CellGrid<int8_t> signs = code_->SignsOf(decoded.id);
  std::vector<double> agreements;
  std::vector<int64_t> rows;
  ForEachSlot(placement, first_row, [&](int slot, int64_t row, const auto& levels) {
    agreements.push_back(std::inner_product(levels.begin(), levels.end(),
                                            &signs[static_cast<size_t>(slot) * kCellBands], 0.0));
    rows.push_back(row);
  });
  std::pair<size_t, size_t> run(0, rows.size());
  double toll = 0;
  for (int pass = 0; pass < 2; ++pass) {
    const auto part = std::span(agreements).subspan(run.first, run.second - run.first);
    toll = std::reduce(part.begin(), part.end()) / static_cast<double>(2 * part.size());
    run = BestRun(agreements, toll);
  }
  // What lies before an insert of other sound has been told already.
  while (true) {
    std::vector<double> lacks(run.second - run.first);
    for (size_t i = 0; i < lacks.size(); ++i) lacks[i] = toll - agreements[run.first + i];
    const auto [first, end] = BestRun(lacks, 0);
    if (static_cast<double>(end - first) * kCellSeconds < kLongestBreakSeconds ||
        end == lacks.size())
      break;
    run.first += end;
  }
  const auto seconds = [](int64_t row) { return static_cast<double>(row) * kRowSeconds; };
  return {.id = decoded.id,
          .start_seconds = std::max(0.0, seconds(rows[run.first]) - kCellSeconds / 2),
          .end_seconds = seconds(rows[run.second - 1]) + kCellSeconds / 2,
          .confidence = 1 - std::exp(-decoded.check_score * decoded.check_score / 2),
          .score = decoded.score};
}

void JoinMark(const Mark& mark, std::vector<Mark>& marks) {
  const auto last = std::find_if(marks.rbegin(), marks.rend(),
                                 [&](const Mark& earlier) { return earlier.id == mark.id; });
  if (last == marks.rend() || mark.start_seconds > last->end_seconds + kLongestBreakSeconds)
    return marks.push_back(mark);
  *last = {mark.id, std::min(last->start_seconds, mark.start_seconds),
           std::max(last->end_seconds, mark.end_seconds),
           std::max(last->confidence, mark.confidence), std::max(last->score, mark.score)};
}

}  // namespace barkprint::inline watermark
