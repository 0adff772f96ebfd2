#include "server/api/identify_methods.h"

#include "server/api/audio_intake.h"

namespace barkprint::inline api {
namespace {

constexpr int kMostMatches = 100;

class IdentifyHandler final : public HandlerOf<v1::IdentifyRequest> {
 public:
  IdentifyHandler(const CatalogContext& context, SearchReply reply, Call& call)
      : context_(context), call_(call), reply_(std::move(reply)) {}

  void OnRequest(const v1::IdentifyRequest& request) override {
    if (!intake_) {
      options_ = SearchOptionsOf(request.options(), context_.catalog, call_);
      intake_.emplace(IntakeOptions{.fingerprint = {.pitch_variants = options_.wide},
                                    .limits = context_.limits,
                                    .cancelled = call_.cancelled()},
                      KeepUpTo(context_.limits.query_seconds, "--max-query-seconds", pieces_));
    }
    const StageTimer timer(intake_time_);
    intake_->Push(request.audio());
  }

  Next Continue() override {
    if (!intake_) throw InvalidInput("the call holds no audio");
    const auto start = std::chrono::steady_clock::now();
    intake_->Finish();
    context_.metrics.CountStage("fingerprint",
                                intake_time_ + (std::chrono::steady_clock::now() - start));
    CheckLongEnough(pieces_);
    SearchStats stats;
    const Identification found = Identify(context_.catalog.index(), pieces_, options_, stats);
    const v1::IdentifyResponse response =
        ResponseOf(context_.catalog, found, Duration(pieces_), intake_->warning());
    context_.metrics.CountSearch(stats);
    context_.metrics.CountIdentify(!response.matches().empty());
    reply_({pieces_, options_, found, response}, call_);
    return Next::kFinish;
  }

 private:
  CatalogContext context_;
  Call& call_;
  SearchReply reply_;
  SearchOptions options_;
  Fingerprint pieces_;
  std::optional<AudioIntake> intake_;
  std::chrono::duration<double> intake_time_{};
};

}  // namespace

std::optional<v1::Match> MatchMessage(const Catalog& catalog, const Match& match) {
  std::optional<v1::Track> track = catalog.FindBrief(match.track);
  if (!track) return std::nullopt;
  v1::Match message;
  *message.mutable_track() = std::move(*track);
  message.set_offset_seconds(match.offset_seconds);
  message.set_rate(match.rate);
  if (match.similarity) message.set_similarity(*match.similarity);
  if (match.score) message.set_score(*match.score);
  message.set_confidence(Confidence(match.risk));
  message.set_pitch_semitones(match.semitones);
  return message;
}

v1::IdentifyResponse ResponseOf(const Catalog& catalog, const Identification& found, double seconds,
                                const std::string& warning) {
  v1::IdentifyResponse response;
  response.set_duration_seconds(seconds);
  response.set_warning(found.needs_thorough
                           ? "a query under 4 s needs --effort thorough to be found in "
                             "recordings over 8 s, since it or some of them have no peaks"
                           : warning);
  for (const Match& match : found.matches) {
    if (response.matches_size() == kMostMatches) break;
    if (auto message = MatchMessage(catalog, match)) *response.add_matches() = std::move(*message);
  }
  if (auto closest = found.closest ? MatchMessage(catalog, *found.closest) : std::nullopt) {
    *response.mutable_closest_refused() = std::move(*closest);
  }
  return response;
}

void AddSearchMethod(const char* path, const CatalogContext& context, const SearchReply& reply,
                     Methods& methods) {
  methods.Add<IdentifyHandler>(Stub<v1::IdentifyRequest, void>{path},
                               {.role = Role::kRead, .for_accounts = true}, context, reply);
}

SearchOptions SearchOptionsOf(const v1::SearchOptions& options) {
  if (!v1::SearchOptions::Effort_IsValid(options.effort()))
    throw InvalidInput("the effort is unknown");
  SearchOptions out{.wide = options.wide(), .risk = options.strict() ? kStrictRisk : kNormalRisk};
  if (options.effort() == v1::SearchOptions::EFFORT_FAST) out.effort = Effort::kFast;
  if (options.effort() == v1::SearchOptions::EFFORT_THOROUGH) out.effort = Effort::kThorough;
  return out;
}

SearchOptions SearchOptionsOf(const v1::SearchOptions& options, const Catalog& catalog,
                              Call& call) {
  SearchOptions out = SearchOptionsOf(options);
  out.cancelled = call.cancelled();
  out.among = catalog.census().TracksOf(call.account());
  return out;
}

void AddIdentifyMethods(const CatalogContext& context, Methods& methods) {
  AddLiveMethod(context, methods);
  AddScanMethod(context, methods);
  for (const auto& stub : {v1::kIdentify, v1::kIdentifyClip}) {
    AddSearchMethod(
        stub.path, context,
        [](const FinishedSearch& search, Call& call) {
          call.Send(v1::IdentifyResponse(search.response));
        },
        methods);
  }
}

}  // namespace barkprint::inline api
