#include "drivers/local_instance.hpp"

template bsda::Outcome bsda::solve_local(const Request<Matrix<float>>&, Workspace);
