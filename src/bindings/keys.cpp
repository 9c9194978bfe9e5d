// Finding the rows of a panel by their keys, which are whole numbers.
#include <array>
#include <cstdint>
#include <unordered_map>
#include <utility>

#include "bindings/convert.h"

namespace lcar {
namespace {

// A panel's keys come in runs, perhaps with long gaps between. So only the pages of a
// table of them are hashed, which is several times quicker than hashing each key.
class KeyPlaces {
 public:
  explicit KeyPlaces(const Rcpp::NumericVector& keys) {
    for (int k = count(keys); k > 0; --k) {
      if (!is_key(keys[k - 1])) continue;
      const auto [page, line] = locate(keys[k - 1]);
      const auto [found, is_new] = pages_.try_emplace(page);
      if (is_new) found->second.fill(NA_INTEGER);
      found->second[line] = k;
    }
  }

  // The first place of a key, counted from 1; or NA.
  int operator()(const double key) const {
    if (!is_key(key)) return NA_INTEGER;
    const auto [page, line] = locate(key);
    const auto found = pages_.find(page);
    return found == pages_.end() ? NA_INTEGER : found->second[line];
  }

 private:
  static constexpr std::uint64_t kLines = 32;  // On a page.

  static bool is_key(const double key) { return std::abs(key) < 1e18; }
  static std::pair<std::uint64_t, std::uint64_t> locate(const double key) {
    const auto whole = static_cast<std::uint64_t>(static_cast<std::int64_t>(key));
    return {whole / kLines, whole % kLines};
  }

  std::unordered_map<std::uint64_t, std::array<int, kLines>> pages_;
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
