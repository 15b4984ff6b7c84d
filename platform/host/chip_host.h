#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "platform/chip/chip.h"
#include "platform/host/host_folder.h"
#include "platform/host/host_journal.h"
#include "platform/host/standard_input.h"
#include "platform/plan/tiles/host_plan.h"

namespace nocvp {

// What the host offers to the PEs of one chip in one run: console input, arguments and files. A
// chip that is only built has none, so it cannot touch a file.
class ChipHost {
 public:
  struct Setup {
    std::filesystem::path results;                 // empty if the run writes none
    const std::atomic<bool>* interrupt = nullptr;  // ends a wait for standard input
    std::function<void()> show_prompts;            // called while the run waits for the user
    HostJournal* journal = nullptr;                // set if the run may be replayed
  };

  ChipHost(Chip& chip, Setup setup);
  ChipHost(const ChipHost&) = delete;
  ChipHost& operator=(const ChipHost&) = delete;

  // Throws an InputError if the results would lie among the firmware's files.
  static void check_results_folder(const Config& config, const std::filesystem::path& results);

  [[nodiscard]] bool takes_standard_input() const;
  // Returns the PEs that have looked for bytes of standard input.
  [[nodiscard]] const std::vector<NodeId>& listeners() const { return listeners_; }
  [[nodiscard]] const StandardInput& standard_input() const { return standard_input_; }
  // Reads on in standard input if a PE is near the end of what has been read. Returns false if it
  // has waited so long in vain.
  bool read_standard_input(int patience_ms);

  // Call this at the end of the run.
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  class OfPe final : public HostSystem {
   public:
    OfPe(ChipHost& host, NodeId given_node, const HostPlan::Pe& given_plan)
        : node(given_node), plan(given_plan), host_(host) {}

    [[nodiscard]] std::string_view waiting() const override;
    void take(std::size_t bytes) override;
    bool wait_for_more() override;
    void note_listener() override;
    Opened open(const std::string& name, FileMode mode) override;
    int remove(const std::string& name) override;
    int rename(const std::string& from, const std::string& to) override;
    [[nodiscard]] std::string temporary_name(unsigned number) const override;
    std::optional<std::string> command_line(std::uint64_t room_bytes) override;
    [[nodiscard]] AddressRange free_ram() const override;
    void warn(const std::string& text) override;

    NodeId node;
    const HostPlan::Pe& plan;
    bool has_listened = false;
    bool has_asked_for_arguments = false;
    // The files that it has opened for writing, with their names. Closing one lets it expire.
    std::vector<std::pair<std::weak_ptr<HostFile>, std::string>> written_files;

   private:
    // Lets `call` work on the folder, and warns if there is none or if it refuses.
    HostFolder::Outcome in_folder(const std::string& action,
                                  const std::function<HostFolder::Outcome(HostFolder&)>& call);

    ChipHost& host_;
    std::size_t taken_ = 0;
  };

  struct Writer {
    NodeId node;
    bool appends;
  };

  [[nodiscard]] std::vector<std::string> unused_key_warnings() const;

  Chip& chip_;
  Setup setup_;
  std::deque<OfPe> pes_;
  std::optional<HostFolder> folder_;
  std::map<std::pair<HostFolder::FileId, std::string>, Writer> first_writers_;
  StandardInput standard_input_;
  std::size_t most_taken_ = 0;  // of standard input, by any PE
  std::vector<NodeId> listeners_;
  std::map<std::string, NodeId> warnings_;  // each with the lowest PE that gave cause
};

}  // namespace nocvp
