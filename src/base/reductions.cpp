#include "base/reductions.hpp"

#include <cstring>
#include <stdexcept>

namespace slipline {

void Report::Entry::add(const Total<double>& other) {
  const double number = other.parts.sum;
  if (rule == Combine::sum) {
    held.add(other);
  } else if (std::isnan(number) || (rule == Combine::max ? number > value() : number < value())) {
    held = other;
  }
}

// NOLINTNEXTLINE(readability-non-const-parameter): MPI fixes the signature
void Reductions::combine_buffers(void* in, void* in_out, int* count, MPI_Datatype* /*type*/) {
  constexpr std::size_t size = sizeof(Report::Entry);
  for (std::size_t k = 0; k < static_cast<std::size_t>(*count); ++k) {
    // MPI sees only bytes, so the buffers may be unaligned.
    Report::Entry into{};
    Report::Entry other{};
    std::memcpy(&other, static_cast<char*>(in) + k * size, size);
    std::memcpy(&into, static_cast<char*>(in_out) + k * size, size);
    into.add(other.held);
    std::memcpy(static_cast<char*>(in_out) + k * size, &into, size);
  }
}

Reductions::Reductions(const Communicator& comm) : comm_(comm) {
  check_mpi(MPI_Type_contiguous(sizeof(Report::Entry), MPI_BYTE, &type_));
  check_mpi(MPI_Type_commit(&type_));
  check_mpi(MPI_Op_create(combine_buffers, 1, &operation_));
}

Reductions::~Reductions() {
  MPI_Op_free(&operation_);
  MPI_Type_free(&type_);
}

Slot Reductions::add(Combine rule, std::string column) {
  const Slot slot{next_++};
  if (slot.index < blank_.entries_.size()) {
    if (blank_.entries_[slot.index].rule != rule)
      throw std::logic_error("a slot was reissued for another use");
    return slot;
  }
  const double neutral = rule == Combine::sum ? 0 : rule == Combine::max ? -infinity : infinity;
  blank_.entries_.push_back({{{neutral, 0}, 0}, rule});
  if (!column.empty()) columns_.push_back({std::move(column), slot});
  return slot;
}

Slot Reductions::add_after_measures(Combine rule, std::string column) {
  const std::size_t known = columns_.size();
  const Slot slot = add(rule, std::move(column));
  if (columns_.size() > known) columns_.back().follows_measures = true;
  return slot;
}

void Reductions::drop_from(Slot first) {
  reissue_from(first);
  blank_.entries_.resize(first.index);
  std::erase_if(columns_, [&](const Column& column) { return column.slot.index >= first.index; });
}

Report Reductions::combine(const Report& local) const {
  Report global = blank_;
  check_mpi(MPI_Allreduce(local.entries_.data(), global.entries_.data(),
                          static_cast<int>(local.entries_.size()), type_, operation_, comm_.get()));
  return global;
}

}  // namespace slipline
