#include "server/api/admin_methods.h"

#include <spdlog/spdlog.h>

#include <fstream>

#include "barkprint/v1/admin.pb.h"
#include "core/base/sha256.h"
#include "core/fingerprint/bpf.h"
#include "server/api/backup_source.h"

namespace barkprint::inline api {
namespace {

namespace fs = std::filesystem;

constexpr const char* kCheckpoints = "checkpoints";
constexpr const char* kLastBackup = "last_backup";

constexpr int64_t kPiecesPerPart = 3600;

class BackupHandler final : public HandlerOf<v1::BackupRequest> {
 public:
  BackupHandler(fs::path data, Database& database, const Catalog& catalog, Metrics& metrics,
                Call& call)
      : data_(std::move(data)),
        database_(database),
        catalog_(catalog),
        metrics_(metrics),
        call_(call) {}

  void OnRequest(const v1::BackupRequest& /*request*/) override {
    static std::atomic<int> count = 0;
    source_.emplace(data_, data_ / kCheckpoints / std::to_string(++count), database_, catalog_);
    spdlog::info("sending a backup");
  }

  Next Continue() override {
    std::optional<BackupSource::Part> part = source_ ? source_->Next() : std::nullopt;
    if (!part) {
      // A backup is still good on a disk that is too full for this.
      std::ofstream(data_ / kLastBackup) << taken_at_ << '\n';
      metrics_.SetBackupTime(taken_at_);
      return Next::kFinish;
    }
    v1::BackupResponse response;
    hash_.Add(part->data);
    response.set_path(part->path);
    response.set_data(std::move(part->data));
    if (part->ends_file) response.set_sha256(std::exchange(hash_, Sha256()).Hex());
    call_.Send(std::move(response));
    return Next::kContinue;
  }

 private:
  fs::path data_;
  Database& database_;
  const Catalog& catalog_;
  Metrics& metrics_;
  Micros taken_at_ = Now();
  Call& call_;
  std::optional<BackupSource> source_;
  Sha256 hash_;
};

class ExportHandler final : public HandlerOf<v1::ExportTrackRequest> {
 public:
  ExportHandler(const Catalog& catalog, Call& call) : catalog_(catalog), call_(call) {}

  void OnRequest(const v1::ExportTrackRequest& request) override {
    stored_ = catalog_.Get(request.id(), call_.account());
  }

  Next Continue() override {
    v1::ExportTrackResponse response;
    if (sent_ == 0) *response.mutable_track() = stored_.track;
    const Fingerprint pieces =
        catalog_.index().source().Read(stored_.key, sent_, sent_ + kPiecesPerPart);
    for (const Piece& piece : pieces) writer_.Add(piece);
    const bool is_cut =
        pieces.empty() ||
        pieces.back().number + 1 < std::min(sent_ + kPiecesPerPart, PieceCount(stored_.track));
    if (is_cut) catalog_.CatchUp();  // Its holder may know more.
    if (!catalog_.tracks().Find(stored_.key))
      throw Error(ErrorCode::kNotFound, "the track was deleted or replaced meanwhile");
    sent_ += kPiecesPerPart;
    const bool last = static_cast<double>(sent_) >= stored_.track.duration_seconds();
    if (last) writer_.Finish({{kAudioHashKey, stored_.track.audio_sha256()}});
    response.set_fingerprint(writer_.Take());
    call_.Send(std::move(response));
    return last ? Next::kFinish : Next::kContinue;
  }

 private:
  const Catalog& catalog_;
  Call& call_;
  StoredTrack stored_;
  int64_t sent_ = 0;
  BpfWriter writer_;
};

}  // namespace

void AddAdminMethods(const fs::path& data, Database& database, const Catalog& catalog,
                     Metrics& metrics, Methods& methods) {
  fs::remove_all(data / kCheckpoints);
  if (Micros time = 0; std::ifstream(data / kLastBackup) >> time) metrics.SetBackupTime(time);
  Method copying{.role = Role::kAdmin, .lane = Lane::kBackground};
  methods.Add<BackupHandler>(v1::kBackup, copying, data, std::ref(database), std::cref(catalog),
                             std::ref(metrics));
  copying.for_accounts = true;
  methods.Add<ExportHandler>(v1::kExportTrack, copying, std::cref(catalog));
}

}  // namespace barkprint::inline api
