// Finding the rows of a panel by their keys, which are whole numbers.
#include <unordered_map>

#include "bindings/convert.h"

namespace lcar {
namespace {

// If the keys leave few gaps, a table of them all is several times quicker than hashing.
class KeyPlaces {
 public:
  explicit KeyPlaces(const Rcpp::NumericVector& keys) {
    double highest = -lowest_;
    for (const double key : keys) {
      lowest_ = std::min(lowest_, key);
      highest = std::max(highest, key);
    }
    const double span = highest - lowest_ + 1;
    if (span > 0 && span < 10 * static_cast<double>(keys.size()))
      table_.assign(static_cast<std::size_t>(span), NA_INTEGER);
    for (int k = count(keys); k > 0; --k) {
      const double key = keys[k - 1];
      if (std::isnan(key)) continue;
      (table_.empty() ? hashed_[key] : table_[static_cast<std::size_t>(key - lowest_)]) =
          k;
    }
  }

  // The first place of a key, counted from 1; or NA.
  int operator()(const double key) const {
    if (key >= lowest_ && key - lowest_ < static_cast<double>(table_.size()))
      return table_[static_cast<std::size_t>(key - lowest_)];
    const auto found = hashed_.find(key);
    return found == hashed_.end() ? NA_INTEGER : found->second;
  }

 private:
  double lowest_ = R_PosInf;
  Indices table_;
  std::unordered_map<double, int> hashed_;
};

}  // namespace
}  // namespace lcar

// A column of match(keys - shift, known) for each of the `shifts`. NA matches nothing.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix cpp_match_keys(const Rcpp::NumericVector& keys,
                                   const Rcpp::NumericVector& known,
                                   const Rcpp::NumericVector& shifts) {
  const lcar::KeyPlaces place_of(known);
  Rcpp::IntegerMatrix result = Rcpp::no_init(lcar::count(keys), lcar::count(shifts));
  int* next = result.begin();
  for (const double shift : shifts) {
    for (const double key : keys) *next++ = place_of(key - shift);
  }
  return result;
}
