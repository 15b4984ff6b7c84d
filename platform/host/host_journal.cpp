#include "platform/host/host_journal.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace nocvp {
namespace {

// The start of an entry. Its bytes follow.
struct JournalEntry {
  std::size_t question_hash;
  std::int64_t result;
  std::size_t bytes;
};

// The rest of a HostFolder::Outcome. A refusal is a literal, so it has the same address in a fork.
struct JournalOutcome {
  const char* refusal;
  dev_t device;
  ino_t inode;
  std::uint64_t has_file;
};

template <class Plain>
std::string plain_bytes(const Plain& value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

}  // namespace

class HostJournal::File final : public HostFile {
 public:
  // In a fork, `file` may be null.
  File(HostJournal& journal, std::shared_ptr<HostFile> file)
      : journal_(journal), file_(std::move(file)) {}

  std::int64_t read(std::uint64_t position, char* data, std::size_t bytes) override {
    const Answer given = journal_.answer(fmt::format("read {} {}", position, bytes), [&] {
      const std::int64_t count = file_->read(position, data, bytes);
      return Answer{count, std::string(data, std::max<std::int64_t>(count, 0))};
    });
    given.bytes.copy(data, bytes);
    return given.result;
  }

  std::int64_t write(std::uint64_t position, std::string_view data) override {
    const auto ask = [&] { return Answer{file_->write(position, data), {}}; };
    return journal_.answer(fmt::format("write {} {}", position, data.size()), ask).result;
  }

  [[nodiscard]] std::int64_t length() const override {
    return journal_.answer("length", [&] { return Answer{file_->length(), {}}; }).result;
  }

 private:
  HostJournal& journal_;
  std::shared_ptr<HostFile> file_;
};

// It is made before the first fork. If that fails, the first entry spoils the journal.
HostJournal::HostJournal() : original_(getpid()) {
  std::error_code error;
  std::string name = std::filesystem::temp_directory_path(error) / "nocvp-journal-XXXXXX";
  writer_ = mkostemp(name.data(), O_CLOEXEC);
  if (writer_ >= 0) {
    reader_ = open(name.c_str(), O_RDONLY | O_CLOEXEC);
    unlink(name.c_str());
  }
}

HostJournal::~HostJournal() {
  close(writer_);
  close(reader_);
}

// A fork that asks what the original did not, as in a call from GDB, gets an error.
HostJournal::Answer HostJournal::answer(const std::string& question,
                                        const std::function<Answer()>& ask) {
  const std::size_t hash = std::hash<std::string>()(question);
  if (getpid() == original_) {
    Answer given = ask();
    const std::string entry =
        plain_bytes(JournalEntry{hash, given.result, given.bytes.size()}) + given.bytes;
    const auto size = static_cast<ssize_t>(entry.size());
    if (flaw_.empty() && (reader_ < 0 || pwrite(writer_, entry.data(), size, position_) != size)) {
      spoil(
          "the temporary folder cannot hold what the PEs have read from pe.host_files; set TMPDIR");
    }
    position_ += size;
    return given;
  }
  JournalEntry entry{};
  constexpr auto kEntryBytes = static_cast<ssize_t>(sizeof entry);
  if (pread(reader_, &entry, sizeof entry, position_) != kEntryBytes ||
      entry.question_hash != hash) {
    return {-EIO, {}};
  }
  Answer given{entry.result, std::string(entry.bytes, '\0')};
  const ssize_t count = pread(reader_, given.bytes.data(), entry.bytes, position_ + kEntryBytes);
  position_ += kEntryBytes + count;
  return given;
}

HostFolder::Outcome HostJournal::pass(const std::string& action,
                                      const std::function<HostFolder::Outcome()>& call) {
  std::shared_ptr<HostFile> file;
  const Answer given = answer(action, [&] {
    const HostFolder::Outcome outcome = call();
    file = outcome.file;
    return Answer{-outcome.error, plain_bytes(JournalOutcome{outcome.refusal, outcome.id.first,
                                                             outcome.id.second, file ? 1U : 0U})};
  });
  JournalOutcome rest{};
  std::memcpy(&rest, given.bytes.data(), std::min(given.bytes.size(), sizeof rest));
  return {static_cast<int>(-given.result),
          rest.refusal,
          rest.has_file != 0 ? std::make_shared<File>(*this, file) : nullptr,
          {rest.device, rest.inode}};
}

}  // namespace nocvp
