#include "hw/util/thread_pool.h"

namespace nocvp {
namespace {

// Returns whether `is_true` came true within some tens of microseconds.
template <class Test>
bool spin_until(Test is_true) {
  constexpr unsigned kSpins = 4000;
  for (unsigned spin = 0; spin < kSpins; ++spin) {
    if (is_true()) {
      return true;
    }
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
  }
  return false;
}

}  // namespace

ThreadPool::ThreadPool(unsigned threads, std::function<void(unsigned)> job) : job_(std::move(job)) {
  for (unsigned number = 0; number < threads; ++number) {
    threads_.emplace_back(&ThreadPool::serve, this, number);
  }
}

ThreadPool::~ThreadPool() {
  await_round();
  orders_.is_dismissed = true;
  begin_round();
  for (std::thread& thread : threads_) {
    thread.join();
  }
}

void ThreadPool::begin_round() {
  ++orders_.rounds;
  if (orders_.sleepers != 0) {
    const std::lock_guard lock(mutex_);
    alarm_.notify_all();
  }
}

void ThreadPool::await_round() const {
  const std::uint64_t jobs = orders_.rounds * threads_.size();
  while (!spin_until([&] { return progress_.jobs_done == jobs; })) {
    std::this_thread::yield();
  }
}

void ThreadPool::serve(unsigned number) {
  for (std::uint64_t round = 1;; ++round) {
    const auto has_begun = [&] { return orders_.rounds == round; };
    if (!spin_until(has_begun)) {
      std::unique_lock lock(mutex_);
      ++orders_.sleepers;
      alarm_.wait(lock, has_begun);
      --orders_.sleepers;
    }
    if (orders_.is_dismissed) {
      return;
    }
    job_(number);
    ++progress_.jobs_done;
  }
}

}  // namespace nocvp
