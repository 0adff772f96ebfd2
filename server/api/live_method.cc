#include <fmt/format.h>

#include "barkprint/v1/stubs.h"
#include "core/search/live_search.h"
#include "server/api/audio_intake.h"
#include "server/api/identify_methods.h"

namespace barkprint::inline api {
namespace {

// Versions of a recording may be the same for a while. They are given this long to part.
constexpr double kSecondsForVersions = 8;

class LiveHandler final : public HandlerOf<v1::IdentifyRequest> {
 public:
  LiveHandler(const CatalogContext& context, Call& call) : context_(context), call_(call) {}

  void OnRequest(const v1::IdentifyRequest& request) override {
    if (!search_) Begin(request.options());
    if (!request.has_glimpse_start_seconds()) return intake_->Push(request.audio());
    takes_glimpses_ = true;
    Glimpse glimpse{request.glimpse_start_seconds()};
    if (!(glimpse.start_seconds >= 0))
      throw InvalidInput("a glimpse cannot start before its sound");
    BpfReader reader(KeepUpTo(kLongestGlimpseSeconds, "glimpse_start_seconds", glimpse.pieces));
    reader.Push(request.audio().fingerprint());
    reader.Finish();
    Look(glimpse);
  }

  bool WantsMore() const override { return !settled_; }

  Next Continue() override {
    if (!search_) throw InvalidInput("the call holds no audio");
    if (!settled_ && !takes_glimpses_) intake_->Finish();
    if (!settled_ && has_unseen_pieces_) Look({0, pieces_});
    if (response_.duration_seconds() == 0) CheckLongEnough({});
    context_.metrics.CountIdentify(!response_.matches().empty());
    call_.Send(std::move(response_));
    return Next::kFinish;
  }

 private:
  void Begin(const v1::SearchOptions& given) {
    const SearchOptions options = SearchOptionsOf(given, context_.catalog, call_);
    search_ = std::make_unique<LiveSearch>(context_.catalog.index(), options);
    intake_ =
        std::make_unique<AudioIntake>(IntakeOptions{.fingerprint = {.pitch_variants = options.wide},
                                                    .limits = context_.limits,
                                                    .streaming = true,
                                                    .cancelled = call_.cancelled()},
                                      std::bind_front(&LiveHandler::Hear, this));
    intake_->MakeGlimpses(std::bind_front(&LiveHandler::Look, this));
  }

  // Of a fingerprint that is sent piece by piece.
  void Hear(const Piece& piece) {
    if (settled_) return;
    std::erase_if(pieces_, [&](const Piece& old) {
      return old.number + kLongestGlimpseSeconds <= piece.number;
    });
    pieces_.push_back(piece);
    has_unseen_pieces_ = NextGlimpseAfter(piece.first_tick()) > piece.end_tick();
    if (!has_unseen_pieces_) Look({0, pieces_});
  }

  bool Look(const Glimpse& glimpse) {
    const double seconds = glimpse.start_seconds + Duration(glimpse.pieces);
    if (seconds > static_cast<double>(context_.limits.query_seconds)) {
      throw Error(ErrorCode::kLimitExceeded,
                  fmt::format("the audio is longer than {} s (see --max-query-seconds)",
                              context_.limits.query_seconds));
    }
    CheckLongEnough(glimpse.pieces);
    SearchStats stats;
    const Identification found = search_->Look(glimpse, stats);
    context_.metrics.CountSearch(stats);
    response_ = ResponseOf(context_.catalog, found, seconds, "");
    if (response_.matches().empty()) return true;
    first_found_ = std::min(first_found_, seconds);
    const bool has_rivals = std::ranges::any_of(response_.matches(), [&](const v1::Match& match) {
      return match.track().recording() != response_.matches(0).track().recording();
    });
    settled_ = search_->IsSettled(glimpse, found) &&
               (!has_rivals || seconds >= first_found_ + kSecondsForVersions);
    return !settled_;
  }

  CatalogContext context_;
  Call& call_;
  std::unique_ptr<LiveSearch> search_;
  std::unique_ptr<AudioIntake> intake_;
  bool takes_glimpses_ = false;
  Fingerprint pieces_;
  bool has_unseen_pieces_ = false;
  v1::IdentifyResponse response_;  // To the latest look.
  double first_found_ = INFINITY;
  bool settled_ = false;
};

}  // namespace

void AddLiveMethod(const CatalogContext& context, Methods& methods) {
  methods.Add<LiveHandler>(v1::kIdentifyLive, {.role = Role::kRead, .for_accounts = true}, context);
}

}  // namespace barkprint::inline api
