#include "server/api/admin_methods.h"

#include <spdlog/spdlog.h>

#include <fstream>

#include "barkprint/v1/admin.pb.h"
#include "core/base/sha256.h"
#include "core/fingerprint/bpf.h"

namespace barkprint::inline api {
namespace {

namespace fs = std::filesystem;

constexpr const char* kCheckpoints = "checkpoints";
constexpr const char* kLastBackup = "last_backup";
constexpr size_t kPartBytes = size_t{1} << 20;
constexpr int64_t kPiecesPerPart = 3600;

// A folder that is removed with all in it.
struct PassingFolder {
  ~PassingFolder() {
    std::error_code error;
    fs::remove_all(path, error);
  }

  fs::path path;
};

class BackupHandler final : public HandlerOf<v1::BackupRequest> {
 public:
  BackupHandler(fs::path data, Database& database, Metrics& metrics, Call& call)
      : data_(std::move(data)), database_(database), metrics_(metrics), call_(call) {
    static std::atomic<int> count = 0;
    checkpoint_.path = data_ / kCheckpoints / std::to_string(++count);
  }

  void OnRequest(const v1::BackupRequest& /*request*/) override {
    const fs::path& folder = checkpoint_.path;
    fs::create_directories(folder);
    // Before the database: an index must not hold a key that the copy has yet to give out.
    std::error_code no_index;
    fs::create_hard_link(data_ / "index", folder / "index", no_index);
    database_.Checkpoint(folder);
    Database(folder, {.read_only = true}).Verify();
    for (const auto& entry : fs::recursive_directory_iterator(folder)) {
      if (entry.is_regular_file()) paths_.push_back(entry.path().lexically_relative(folder));
    }
    spdlog::info("sending a backup of {} files", paths_.size());
  }

  Next Continue() override {
    if (paths_.empty()) {
      // A backup is still good on a disk that is too full for this.
      std::ofstream(data_ / kLastBackup) << taken_at_ << '\n';
      metrics_.SetBackupTime(taken_at_);
      return Next::kFinish;
    }
    if (!file_.is_open()) {
      file_.open(checkpoint_.path / paths_.back(), std::ios::binary);
      hash_ = Sha256();
    }
    v1::BackupResponse response;
    response.set_path(paths_.back());
    std::string& data = *response.mutable_data();
    data.resize(kPartBytes);
    data.resize(file_.read(data.data(), kPartBytes).gcount());
    if (file_.fail() && !file_.eof())
      throw Error(ErrorCode::kDataLoss, "cannot read " + response.path());
    hash_.Add(data);
    if (file_.eof()) {
      response.set_sha256(hash_.Hex());
      file_.close();
      paths_.pop_back();
    }
    call_.Send(std::move(response));
    return Next::kContinue;
  }

 private:
  fs::path data_;
  Database& database_;
  Metrics& metrics_;
  Micros taken_at_ = Now();
  Call& call_;
  PassingFolder checkpoint_;
  std::vector<fs::path> paths_;  // Still to be sent, the last first.
  std::ifstream file_;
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
    for (const Piece& piece : catalog_.tracks().Read(stored_.key, sent_, sent_ + kPiecesPerPart))
      writer_.Add(piece);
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
  methods.Add<BackupHandler>(v1::kBackup, copying, data, std::ref(database), std::ref(metrics));
  copying.for_accounts = true;
  methods.Add<ExportHandler>(v1::kExportTrack, copying, std::cref(catalog));
}

}  // namespace barkprint::inline api
