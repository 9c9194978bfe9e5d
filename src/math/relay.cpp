#include "math/relay.h"

#include <algorithm>
#include <chrono>

namespace lcar {

Relay::Relay(const int capacity, const int threads) : items_(capacity) {
  if (threads > 1) helper_ = std::thread([this] { help(); });
}

Relay::~Relay() {
  stops_ = true;
  if (helper_.joinable()) helper_.join();
}

void Relay::offer(const int item) {
  const std::int64_t place = offered_.load(std::memory_order_relaxed);
  items_[place % items_.size()] = item;
  offered_.store(place + 1, std::memory_order_release);
}

// Returns false if nothing is on offer.
bool Relay::take(const int worker) {
  std::int64_t place = taken_;
  if (place == offered_) return false;
  if (taken_.compare_exchange_strong(place, place + 1)) {
    (*job_)(items_[place % items_.size()], worker);
    ++done_;
  }
  return true;
}

void Relay::finish() {
  while (take(0)) continue;
  while (done_ != offered_) std::this_thread::yield();
}

void Relay::split(const int size, const std::function<void(Range)>& job) {
  const int piece = std::max(1024, size / count(items_) + 1);
  const Job from = [&](const int first, int /*worker*/) {
    job({first, std::min(size, first + piece)});
  };
  begin(from);
  for (int first = 0; first < size; first += piece) offer(first);
  finish();
}

// Once offers are rare, it sleeps between looks.
void Relay::help() {
  constexpr std::chrono::microseconds kPatience(500);
  auto busy = std::chrono::steady_clock::now();
  while (!stops_) {
    if (take(1)) {
      busy = std::chrono::steady_clock::now();
    } else if (std::chrono::steady_clock::now() - busy < kPatience) {
      std::this_thread::yield();
    } else {
      std::this_thread::sleep_for(kPatience);
    }
  }
}

}  // namespace lcar
