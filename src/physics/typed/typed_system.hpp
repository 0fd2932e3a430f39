#pragma once

#include "physics/typed/typed_rows.hpp"

namespace slipline {

/// A null `law` has no variables.
std::shared_ptr<const System> make_typed_system(std::shared_ptr<const TypedLaw> law);

// The parts of that System that serve particular methods.
std::unique_ptr<WenoRows> make_typed_weno(const TypedRows& rows);
std::unique_ptr<PredictorRows> make_typed_predictor(const TypedRows& rows);

}  // namespace slipline
