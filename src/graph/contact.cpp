#include "graph/contact.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

namespace lcar {
namespace {

struct Corner {
  bool operator<(const Corner& other) const {
    return std::tie(strip, y) < std::tie(other.strip, other.y);
  }

  double strip = 0;  // A whole number: which vertical strip of the plane it is in.
  double y = 0;
  double x = 0;
  int shape = 0;
};

double squared_distance(const Corner& corner, const Segment& segment) {
  const double x = corner.x - segment.x;
  const double y = corner.y - segment.y;
  const double length = segment.dx * segment.dx + segment.dy * segment.dy;
  const double along =
      length > 0 ? std::clamp((x * segment.dx + y * segment.dy) / length, 0.0, 1.0) : 0;
  return std::pow(x - along * segment.dx, 2) + std::pow(y - along * segment.dy, 2);
}

}  // namespace

// The strips are as wide as the mean segment, so that most segments cross one or two.
std::vector<Edge> near_shapes(const std::vector<Segment>& segments, const double distance,
                              Monitor& monitor) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  std::vector<Edge> pairs;
  double width = distance;
  for (const Segment& segment : segments) width += std::abs(segment.dx) / count(segments);
  if (segments.empty() || width == 0) return pairs;
  const auto strip_of = [&](const double x) { return std::floor(x / width); };
  std::vector<Corner> corners;
  corners.reserve(segments.size());
  for (const Segment& segment : segments) {
    corners.push_back({strip_of(segment.x), segment.y, segment.x, segment.shape});
  }
  std::sort(corners.begin(), corners.end());

  Indices paired_with(segments.back().shape + 1, -1);
  for (const Segment& segment : segments) {
    monitor.check();
    const double last = strip_of(segment.x + std::max(segment.dx, 0.0) + distance);
    const double bottom = segment.y + std::min(segment.dy, 0.0) - distance;
    const double top = segment.y + std::max(segment.dy, 0.0) + distance;
    auto at = corners.begin();
    const auto skip_to = [&](const double strip, const double y) {
      at = std::lower_bound(at, corners.end(), Corner{strip, y});
    };
    skip_to(strip_of(segment.x + std::min(segment.dx, 0.0) - distance), bottom);
    while (at != corners.end() && at->strip <= last) {
      if (at->y < bottom) {
        skip_to(at->strip, bottom);
      } else if (at->y > top) {
        skip_to(at->strip, kInfinity);
      } else {
        if (at->shape != segment.shape && paired_with[at->shape] != segment.shape &&
            squared_distance(*at, segment) <= distance * distance) {
          paired_with[at->shape] = segment.shape;
          pairs.push_back({segment.shape, at->shape});
        }
        ++at;
      }
    }
  }
  return pairs;
}

}  // namespace lcar
