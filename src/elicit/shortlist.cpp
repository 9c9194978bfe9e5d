#include "elicit/shortlist.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "math/exp.h"

namespace lcar {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kTie = 1e-11;  // Scores this close differ by rounding alone.

}  // namespace

// Half of this covers a tie, and the doubt in two scores.
inline double Shortlist::margin() const { return 1e-7 + 4 * q_.doubt(); }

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

// Leaves in alarm_ its logarithm, less the cutoff.
[[gnu::flatten]] void Shortlist::score_all(const Range range, Vector& score) {
  const double spare = margin();
  Vector logs(range.size());
  for (int c = range.begin; c < range.end; ++c)
    logs[c - range.begin] = q_.determinant_ratio(c);
  log_in_place(logs);
  for (int c = range.begin; c < range.end; ++c) {
    const HistoryFit::FormChange change = fit_.form_change(q_.candidate(c), q_);
    alarm_[c] = precision_ * change.value - slack(change, 1) - spare;
    score[c] = logs[c - range.begin] - precision_ * change.value;
    if (!q_.is_left(c) || std::isnan(score[c])) score[c] = -kInfinity;
  }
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
  alarm_.resize(places);
  helper_.split(places, [&](const Range range) { score_all(range, score); });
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

inline double Shortlist::penalty(const int c) const {
  return fit_.precision() * fit_.form_change<false>(q_.candidate(c), q_).value;
}

// Keeps those on the list that could be its best, and returns their top score.
double Shortlist::find_contenders() {
  const double reach = margin() / 2;
  double top = -kInfinity;
  contenders_.clear();
  for (const int c : listed_) {
    const double ratio = q_.determinant_ratio(c);
    const double cost = penalty(c);
    if (ratio - 1 - cost < top - reach) continue;  // As log(x) <= x - 1.
    top = std::max(top, contenders_.emplace_back(c, std::log(ratio) - cost).second);
  }
  const auto is_out = [=](const auto& own) { return !(own.second >= top - reach); };
  contenders_.erase(std::remove_if(contenders_.begin(), contenders_.end(), is_out),
                    contenders_.end());
  return top;
}

int Shortlist::best_contender() {
  const bool in_doubt = contenders_.size() > 1 && q_.doubt() > 0;
  int best = listed_.front();
  double to_beat = -kInfinity;
  for (const auto& [c, rough] : contenders_) {
    const double score = in_doubt ? std::log(q_.exact_ratio(c)) - penalty(c) : rough;
    if (score > to_beat) {
      to_beat = score + kTie * (1 + std::abs(score));
      best = c;
    }
  }
  return best;
}

int Shortlist::best() {
  if (listed_.empty() || !(find_contenders() >= cutoff_ - margin() / 2)) {
    rebuild();
    find_contenders();
  }
  return best_contender();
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
      alarm_[c] = std::exp(cutoff_ - margin() + fit_.precision() * change.value -
                           slack(change, 2));
      if (q_.determinant_ratio(c) > alarm_[c]) enlist(c);
    });
  }
  q_.visit_alarmed([&](const int c) {
    if (q_.determinant_ratio(c) > alarm_[c]) enlist(c);
  });
}

}  // namespace lcar
