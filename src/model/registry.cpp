#include "model/registry.h"

#include <stdexcept>

namespace lcar {
namespace {

// Written while the library loads, and only read after that.
std::map<std::string, StructureMaker>& makers() {
  static std::map<std::string, StructureMaker> known;
  return known;
}

}  // namespace

Registration::Registration(const char* name, const StructureMaker maker) {
  makers()[name] = maker;
}

std::unique_ptr<const Structure> make_structure(const StructureSpec& spec,
                                                Monitor& monitor) {
  const auto found = makers().find(spec.name);
  if (found == makers().end()) {
    throw std::invalid_argument("Unknown structure: " + spec.name);
  }
  return found->second(spec, monitor);
}

}  // namespace lcar
