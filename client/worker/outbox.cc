#include "client/worker/outbox.h"

#include <utility>

#include "core/base/text.h"
#include "core/fingerprint/piece_codec.h"
#include "proto/timestamps.h"

namespace barkprint::inline worker {
namespace {

// Small enough that one station's backlog does not hold up the others on the server.
constexpr size_t kMostPiecesPerRequest = 60;
constexpr size_t kMostTitles = 1000;
constexpr size_t kLongestTitle = 500;
constexpr int64_t kMarksAheadSeconds = 60;
constexpr size_t kMostUnsentPieces = 300;

}  // namespace

void Outbox::Open(const Source& source) {
  const Lock lock(mutex_);
  source_ = source;
  changed_.NotifyAll();
}

void Outbox::Add(const Piece& piece) {
  const Lock lock(mutex_);
  pieces_.emplace_back(piece.number, EncodePiece(piece));
  last_number_ = piece.number;
  pieces_.back().second.shrink_to_fit();
  if (pieces_.size() > kMostPieces) {
    pieces_.pop_front();
    sent_ -= std::min<size_t>(sent_, 1);
  }
  changed_.NotifyAll();
}

void Outbox::AddTitle(std::optional<double> seconds, const std::string& title) {
  const Lock lock(mutex_);
  if (!titles_.empty() && titles_.back().text() == title) return;
  const double earliest = titles_.empty() ? 0 : titles_.back().start_seconds();
  titles_.emplace_back().set_text(std::string(CutUtf8(title, kLongestTitle)));
  titles_.back().set_start_seconds(
      std::max(earliest, seconds.value_or(static_cast<double>(last_number_))));
  if (titles_.size() > kMostTitles) DropFirstTitle();
}

void Outbox::AddMark(const std::string& id, double start_seconds, double end_seconds) {
  const Lock lock(mutex_);
  v1::MarkReading& mark = marks_.emplace_back();
  mark.set_id(id);
  mark.set_start_seconds(start_seconds);
  mark.set_end_seconds(end_seconds);
  DropMarksBefore(last_number_ - static_cast<int64_t>(kMostPieces));
}

void Outbox::DropMarksBefore(int64_t number) {
  while (!marks_.empty() && marks_.front().end_seconds() < static_cast<double>(number)) {
    marks_.pop_front();
    sent_marks_ -= std::min<size_t>(sent_marks_, 1);
  }
}

void Outbox::DropFirstTitle() {
  titles_.pop_front();
  sent_titles_ -= std::min<size_t>(sent_titles_, 1);
}

void Outbox::WaitForRoom(const CancelCheck& cancelled) {
  TakeTurns();
  Lock lock(mutex_);
  while ((online_ ? pieces_.size() - sent_ >= kMostUnsentPieces
                  : pieces_.size() + kMostUnsentPieces >= kMostPieces) &&
         !cancelled()) {
    changed_.Wait(lock, std::chrono::steady_clock::now() + std::chrono::milliseconds(100));
  }
}

void Outbox::SetUnheardUntil(int64_t number) {
  const Lock lock(mutex_);
  unheard_until_ = number;
  state_is_news_ = true;
  changed_.NotifyAll();
}

void Outbox::SetLink(const v1::Link& link) {
  const Lock lock(mutex_);
  link_ = link;
  state_is_news_ = true;
  changed_.NotifyAll();
}

void Outbox::Close() {
  const Lock lock(mutex_);
  closed_ = true;
  changed_.NotifyAll();
}

void Outbox::Rewind() {
  const Lock lock(mutex_);
  sent_ = sent_titles_ = sent_marks_ = 0;
  state_is_news_ = true;
  online_ = true;
}

void Outbox::SetOffline() {
  const Lock lock(mutex_);
  online_ = false;
}

Outbox::Delivery Outbox::Take(BpfWriter& writer, v1::MonitorRequest& request,
                              std::chrono::milliseconds patience) {
  Lock lock(mutex_);
  const auto has_news = [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    return (source_ && sent_ < pieces_.size()) || state_is_news_ || closed_;
  };
  if (!has_news()) changed_.Wait(lock, std::chrono::steady_clock::now() + patience);
  if (!has_news()) return {};
  const size_t end = source_ ? std::min(pieces_.size(), sent_ + kMostPiecesPerRequest) : 0;
  if (sent_ < end) {
    for (; sent_ < end; ++sent_) writer.AddEncoded(pieces_[sent_].second);
    for (; sent_titles_ < titles_.size(); ++sent_titles_)
      *request.add_titles() = titles_[sent_titles_];
    const auto horizon = static_cast<double>(pieces_[sent_ - 1].first + kMarksAheadSeconds);
    for (; sent_marks_ < marks_.size() && marks_[sent_marks_].start_seconds() < horizon;
         ++sent_marks_)
      *request.add_marks() = marks_[sent_marks_];
    request.mutable_audio()->set_fingerprint(writer.Take());
    if (source_->start_time) *request.mutable_start_time() = TimestampOf(*source_->start_time);
    changed_.NotifyAll();
  }
  const bool caught_up = !source_ || sent_ == pieces_.size();
  if (caught_up && std::exchange(state_is_news_, false)) {
    if (link_.state() != v1::Link::STATE_UNSPECIFIED) *request.mutable_link() = link_;
    if (source_) request.set_unheard_until_seconds(unheard_until_);
  }
  return {.has_news = true, .is_last = caught_up && closed_};
}

void Outbox::Settle(int64_t number) {
  const Lock lock(mutex_);
  for (; sent_ > 0 && pieces_.front().first < number; --sent_) pieces_.pop_front();
  while (sent_titles_ > 1 && titles_[1].start_seconds() <= static_cast<double>(number))
    DropFirstTitle();
  DropMarksBefore(number);
}

void Outbox::SetStartTime(Micros time) {
  const Lock lock(mutex_);
  source_->start_time = time;
}

void Outbox::SetStationId(const std::string& id) {
  const Lock lock(mutex_);
  station_id_ = id;
}

std::string Outbox::station_id() const {
  const Lock lock(mutex_);
  return station_id_;
}

std::optional<Outbox::Source> Outbox::source() const {
  const Lock lock(mutex_);
  return source_;
}

bool Outbox::closed() const {
  const Lock lock(mutex_);
  return closed_;
}

size_t Outbox::unsettled_pieces() const {
  const Lock lock(mutex_);
  return pieces_.size();
}

}  // namespace barkprint::inline worker
