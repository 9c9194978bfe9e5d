#include "math/large_pages.h"

#include <memory>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace lcar {

void prefer_large_pages([[maybe_unused]] double* const values,
                        [[maybe_unused]] const Index size) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kPage = std::size_t{1} << 21U;
  void* first = values;
  std::size_t bytes = size * sizeof(double);
  // This is only advice, so its failure does no harm.
  if (std::align(kPage, kPage, first, bytes) != nullptr)
    madvise(first, bytes - bytes % kPage, MADV_HUGEPAGE);
#endif
}

}  // namespace lcar
