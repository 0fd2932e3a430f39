#pragma once

#include "io/insitu/backend.hpp"

namespace slipline::insitu {

/// The Backend for an implementation of libcatalyst other than ParaView. That is given the user's
/// scripts as they are, and the channels as meshes of Conduit's Mesh Blueprint. Collective.
std::unique_ptr<Backend> conduit_scripts(void* libcatalyst, const std::string& implementation,
                                         const Setup& setup);

}  // namespace slipline::insitu
