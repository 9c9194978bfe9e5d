// A second thread that shares work whose pieces are too short to wake a thread for.
#ifndef LCAR_MATH_HELPER_THREAD_H_
#define LCAR_MATH_HELPER_THREAD_H_

#include <atomic>
#include <cstdint>
#include <exception>
#include <functional>
#include <thread>

#include "math/types.h"

namespace lcar {

// The thread that owns this object offers items of work as it finds them, and then does
// those that the helper has not taken. So a helper that has no core to run on is not
// waited for.
class HelperThread {
 public:
  static constexpr int kWorkers = 2;  // The owner is worker 0, and the helper worker 1.
  using Job = std::function<void(int item, int worker)>;

  // `capacity` bounds the items offered in one call of share(). If `threads` is 1 the
  // owner works alone. Throws std::system_error if the thread cannot be started.
  HelperThread(int capacity, int threads);
  ~HelperThread();
  HelperThread(const HelperThread&) = delete;
  HelperThread& operator=(const HelperThread&) = delete;

  // Calls find_items(), and runs `job` on each item that it passes to offer(). If either
  // throws, on either thread, the items not yet begun are dropped and the first exception
  // is thrown from here. However this call ends, no job is still running.
  template <typename FindItems>
  void share(const Job& job, const FindItems& find_items) {
    job_ = &job;
    try {
      find_items();
    } catch (...) {
      keep_exception();
    }
    finish();
  }
  void offer(int item);

  // Runs two jobs, side by side if the helper is free.
  void both(const std::function<void()>& first, const std::function<void()>& second);
  // Shares calls of job(range), on ranges that make up 0 to size - 1.
  void split(int size, const std::function<void(Range)>& job);

 private:
  void keep_exception() noexcept;
  bool take(int worker) noexcept;
  void finish();
  void help() noexcept;

  const Job* job_ = nullptr;
  std::vector<int> items_;  // A ring buffer.
  std::atomic<bool> failed_{false};
  std::exception_ptr exception_;  // Written by the thread that sets `failed_`.
  alignas(64) std::atomic<std::int64_t> offered_{0};
  alignas(64) std::atomic<std::int64_t> taken_{0};
  alignas(64) std::atomic<std::int64_t> done_{0};
  std::atomic<bool> stops_{false};
  std::thread thread_;
};

}  // namespace lcar

#endif  // LCAR_MATH_HELPER_THREAD_H_
