// Making a structure from the name that R gives it.
#ifndef LCAR_MODEL_REGISTRY_H_
#define LCAR_MODEL_REGISTRY_H_

#include <map>
#include <memory>
#include <string>

#include "math/tasks.h"
#include "model/structure.h"

namespace lcar {

struct StructureSpec {
  bool has(const std::string& setting) const { return settings.count(setting) > 0; }
  double number(const std::string& setting) const { return settings.at(setting)[0]; }
  // Uniform on (0, 1) unless it is set.
  ShapePrior prior(const std::string& setting) const {
    return has(setting) ? ShapePrior::read(settings.at(setting)) : ShapePrior();
  }

  std::string name;
  Graph graph;
  std::map<std::string, Vector> settings;  // Each structure reads its own.
  // Without this a structure may skip the work that only its log_det() needs.
  bool needs_determinant = true;
};

using StructureMaker = std::unique_ptr<const Structure> (*)(const StructureSpec&,
                                                            Monitor&);

// A structure's file defines one of these as a constant.
struct Registration {
  Registration(const char* name, StructureMaker maker);
};

std::unique_ptr<const Structure> make_structure(const StructureSpec& spec,
                                                Monitor& monitor);

}  // namespace lcar

#endif  // LCAR_MODEL_REGISTRY_H_
