#include "elicit/shortlist.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "math/exp.h"

namespace lcar {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kTie = 1e-11;    // Scores this close differ by rounding alone.
constexpr double kMargin = 1e-7;  // Keeps every such tie on the list.

}  // namespace

// How far the second part of a score can rise, over so many `allowances` of drift.
inline double Shortlist::slack(const HistoryFit::FormChange& change,
                               const double allowances) const {
  const double beta = allowances * allowed_.beta;
  const double residual = beta * fit_.leverage();
  return allowances * allowed_.precision * std::abs(change.value) +
         (precision_ + allowed_.precision) *
             (beta * change.slope + 4 * residual * residual);
}

Indices::iterator Shortlist::place_of(const int c) {
  return std::lower_bound(
      listed_.begin(), listed_.end(), q_.candidate(c).index,
      [&](const int own, const int index) { return q_.candidate(own).index < index; });
}

void Shortlist::enlist(const int c) {
  listed_.insert(place_of(c), c);
  alarm_[c] = kInfinity;
}

// The list has about the square root of the number of edges, which balances the cost of
// making it against that of reading it.
[[gnu::flatten]] void Shortlist::rebuild() {
  allowed_ = {std::max(2 * seen_.precision, allowed_.precision / 2),
              std::max(2 * seen_.beta, allowed_.beta / 2)};
  seen_ = {};
  precision_ = fit_.precision();
  contrast_ = fit_.contrast();
  const int places = q_.places();
  Vector score(places);
  for (int c = 0; c < places; ++c) score[c] = q_.determinant_ratio(c);
  log_in_place(score);
  alarm_.resize(places);
  for (int c = 0; c < places; ++c) {
    const HistoryFit::FormChange change = fit_.form_change(q_.candidate(c), q_);
    alarm_[c] = precision_ * change.value - slack(change, 1) - kMargin;
    score[c] -= precision_ * change.value;
    if (!q_.is_left(c) || std::isnan(score[c])) score[c] = -kInfinity;
  }
  double* const last = score.data() + static_cast<int>(std::ceil(std::sqrt(places)));
  std::partial_sort(score.data(), last, score.data() + places, std::greater<>());
  cutoff_ = *(last - 1);
  alarm_ = exp_of(alarm_.array() + cutoff_);
  listed_.clear();
  for (int c = 0; c < places; ++c) {
    if (q_.is_left(c) && q_.determinant_ratio(c) < alarm_[c] && cutoff_ > -kInfinity) {
      continue;
    }
    if (q_.is_left(c)) listed_.push_back(c);
    alarm_[c] = kInfinity;
  }
  std::sort(listed_.begin(), listed_.end(), [&](const int a, const int b) {
    return q_.candidate(a).index < q_.candidate(b).index;
  });
  reading_left_ = places;
}

std::pair<int, double> Shortlist::best_listed() const {
  std::pair<int, double> best{listed_.front(), -kInfinity};
  double to_beat = -kInfinity;
  for (const int c : listed_) {
    const double ratio = q_.determinant_ratio(c);
    const double penalty =
        fit_.precision() * fit_.form_change<false>(q_.candidate(c), q_).value;
    if (ratio - 1 - penalty <= to_beat) continue;  // As log(x) <= x - 1.
    const double score = std::log(ratio) - penalty;
    if (score > to_beat) {
      to_beat = score + kTie * (1 + std::abs(score));
      best = {c, score};
    }
  }
  return best;
}

int Shortlist::best() {
  if (!listed_.empty()) {
    const auto [c, score] = best_listed();
    if (score >= cutoff_ - kMargin / 2) return c;
  }
  rebuild();
  return best_listed().first;
}

// A candidate that shares an end with the removed edge needs a new bound. That is taken
// from the current fit, which may itself be one allowance away.
void Shortlist::follow(const int removed) {
  seen_ = {std::max(seen_.precision, std::abs(fit_.precision() - precision_)),
           std::max(seen_.beta, (fit_.contrast() - contrast_).norm())};
  reading_left_ -= count(listed_);
  if (seen_.precision > allowed_.precision || seen_.beta > allowed_.beta ||
      reading_left_ < 0) {
    return clear();
  }
  listed_.erase(place_of(removed));
  const Edge gone = q_.candidate(removed).ends;
  for (const int node : {gone.from, gone.to}) {
    q_.visit_at(node, [&](const int c) {
      const auto place = place_of(c);
      if (place != listed_.end() && *place == c) return;
      const HistoryFit::FormChange change = fit_.form_change(q_.candidate(c), q_);
      alarm_[c] = std::exp(cutoff_ - kMargin + fit_.precision() * change.value -
                           slack(change, 2));
      if (q_.determinant_ratio(c) > alarm_[c]) enlist(c);
    });
  }
  const ShrinkingPrecision& q = q_;
  const double* alarm = alarm_.data();
  for (const Range touched : q_.touched()) {
    for (int c = touched.begin; c < touched.end; ++c) {
      if (q.determinant_ratio(c) > alarm[c]) enlist(c);
    }
  }
}

}  // namespace lcar
