#pragma once

#include <slipline/axis.hpp>
#include <slipline/state.hpp>

namespace slipline {

/// The base of a law whose primitive variables are its conserved ones.
struct Unconverted {
  template <class Values>
  Values conserved(const Values& w) const {
    return w;
  }

  template <class Values>
  Values primitive(const Values& q) const {
    return q;
  }
};

}  // namespace slipline
