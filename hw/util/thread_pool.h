#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace nocvp {

// Threads that each do one short job in every round. Between rounds they spin for a while, and then
// sleep.
class ThreadPool {
 public:
  // A job gets its thread's number, and must not throw.
  ThreadPool(unsigned threads, std::function<void(unsigned)> job);
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  void begin_round();
  void await_round() const;

 private:
  static constexpr std::size_t kCacheLineBytes = 64;

  // Orders and Progress each have a cache line, since one side writes it while the other spins.
  struct alignas(kCacheLineBytes) Orders {
    std::atomic<std::uint64_t> rounds{0};
    std::atomic<unsigned> sleepers{0};
    bool is_dismissed = false;
  };
  struct alignas(kCacheLineBytes) Progress {
    std::atomic<std::uint64_t> jobs_done{0};
  };

  void serve(unsigned number);

  Orders orders_;
  Progress progress_;
  std::function<void(unsigned)> job_;
  std::mutex mutex_;
  std::condition_variable alarm_;
  std::vector<std::thread> threads_;
};

using Crew = ThreadPool;  // the name that the first release gave it

}  // namespace nocvp
