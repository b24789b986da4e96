// The extension bsda._core: the C functions on arrays that the package has prepared.
#include "binding.hpp"

NB_MODULE(_core, module) {
  module.def("version", &bsda_version);
  binding::bind_solvers(module);
  binding::bind_spectra(module);
  binding::bind_symmetry(module);
}
