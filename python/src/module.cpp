// The extension bsda._core: the C functions on arrays that the package has prepared.
#include "binding.hpp"

NB_MODULE(_core, module) {
  module.def("version", &bsda_version);
  module.def("info_message", [](const char* routine, bsda_int info) {
    const char* argument = nullptr;
    const char* message = bsda_info_message(routine, info, &argument);
    return nanobind::make_tuple(argument != nullptr ? argument : "", message);
  });
  module.def("forget_other_threads", &binding::WithoutGil::forget_others);
  Py_AtExit(&binding::WithoutGil::wait_for_all);
  binding::Part::bind_all(module);
}
