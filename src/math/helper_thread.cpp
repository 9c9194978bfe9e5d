#include "math/helper_thread.h"

#include <algorithm>
#include <chrono>
#include <utility>

namespace lcar {

HelperThread::HelperThread(const int capacity, const int threads) : items_(capacity) {
  if (threads > 1) thread_ = std::thread([this] { help(); });
}

HelperThread::~HelperThread() {
  stops_ = true;
  if (thread_.joinable()) thread_.join();
}

void HelperThread::offer(const int item) {
  const std::int64_t place = offered_.load(std::memory_order_relaxed);
  items_[place % items_.size()] = item;
  offered_.store(place + 1, std::memory_order_release);
}

void HelperThread::both(const std::function<void()>& first,
                        const std::function<void()>& second) {
  const Job job = [&](int /*item*/, int /*worker*/) { second(); };
  share(job, [&] {
    offer(0);
    first();
  });
}

void HelperThread::split(const int size, const std::function<void(Range)>& job) {
  const int piece = std::max(1024, size / count(items_) + 1);
  const Job from = [&](const int first, int /*worker*/) {
    job({first, std::min(size, first + piece)});
  };
  share(from, [&] {
    for (int first = 0; first < size; first += piece) offer(first);
  });
}

// Keeps the exception that is being handled, if it is the first, for finish() to throw.
void HelperThread::keep_exception() noexcept {
  if (!failed_.exchange(true)) exception_ = std::current_exception();
}

// Tries to take an item and run its job. Returns false if no item is on offer.
bool HelperThread::take(const int worker) noexcept {
  std::int64_t place = taken_;
  if (place == offered_) return false;
  if (taken_.compare_exchange_strong(place, place + 1)) {
    try {
      if (!failed_) (*job_)(items_[place % items_.size()], worker);
    } catch (...) {
      keep_exception();
    }
    ++done_;
  }
  return true;
}

void HelperThread::finish() {
  while (take(0)) continue;
  while (done_ != offered_) std::this_thread::yield();
  if (!failed_) return;
  failed_ = false;
  std::rethrow_exception(std::exchange(exception_, nullptr));
}

// The helper's loop. After a while without an item, it sleeps between looking for one.
void HelperThread::help() noexcept {
  constexpr std::chrono::microseconds kPatience(2500);
  auto busy = std::chrono::steady_clock::now();
  while (!stops_) {
    if (take(1)) {
      busy = std::chrono::steady_clock::now();
    } else if (std::chrono::steady_clock::now() - busy < kPatience) {
      std::this_thread::yield();
    } else {
      std::this_thread::sleep_for(kPatience / 5);
    }
  }
}

}  // namespace lcar
