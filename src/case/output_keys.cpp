// The keys of `[output]` and `[measure]`.
#include <fmt/format.h>

#include "case/key_groups.hpp"

namespace slipline {
namespace {

std::vector<Choice> field_choices(const OwnNames& names) {
  std::vector<Choice> choices =
      by_system([](const SystemEntry& system) { return system.all_fields(); });
  choices.push_back({"T", "", {system_is({"euler"})}});
  for (const Names* own : {&names.scalars, &names.definitions}) {
    for (const std::string& name : *own) {
      std::erase_if(choices, [&](const Choice& choice) { return choice.name == name; });
      choices.push_back({name, ""});
    }
  }
  if (!names.bodies.empty() && !contains(names.definitions, "solid"))
    choices.push_back({"solid", ""});
  return choices;
}

}  // namespace

Keys output_keys(const OwnNames& names) {
  const auto output = [](auto member) { return into(&Problem::output, member); };
  std::vector<Default> own_fields;
  for (const SystemEntry& system : system_table()) {
    Names fields = system.fields;
    if (contains(carries_scalars().values, system.name)) {
      fields.insert(fields.end(), names.scalars.begin(), names.scalars.end());
    }
    own_fields.push_back({fmt::format("[{}]", join(fields)), {system_is({system.name})}});
  }
  const Conditions averages{given("output.average")};
  return {
      {.path = "output.times",
       .type = Type::reals,
       .summary = "times of snapshots besides the first and the last",
       .bounds = at_least(0)},
      {.path = "output.interval",
       .type = Type::real,
       .summary = "simulated time between snapshots; absent, the first and the last only",
       .applies = {absent("output.times")},
       .bounds = above(0)},
      {.path = "output.fields",
       .type = Type::choices,
       .summary =
           "the fields of a snapshot, scalars and names of [define] among them; [] writes none",
       .defaults = own_fields,
       .choices = field_choices(names)},
      choice(
          "output.precision", output(&OutputOptions::precision), "of the fields in a snapshot",
          {{"double", "8 bytes a value"}, {"single", "4 bytes a value; checkpoints stay double"}}),
      number("output.history_every", output(&OutputOptions::history_every),
             "steps between the rows of the history; the last step has one too", {}, {{"1"}},
             at_least(1), Type::integer),
      number("output.average.from", output(&OutputOptions::average_from),
             "the time at which the means in average.h5 begin", averages, {{"0"}}, at_least(0)),
      {.path = "output.average.fields",
       .type = Type::choices,
       .summary = "the fields that are averaged, as in output.fields",
       .applies = averages,
       .required = true,
       .choices = field_choices(names)},
  };
}

Keys measure_keys(const OwnNames& names) {
  if (names.measures.empty()) return {};
  std::vector<Choice> totals = by_system([](const SystemEntry& system) {
    const std::shared_ptr<const System> advanced = system.make({});
    Names conserved;
    for (const Variable& variable : advanced->variables())
      conserved.emplace_back(variable.conserved);
    return conserved;
  });
  for (Choice& total : totals) total.summary = "that column of the history";
  for (const std::string& name : names.scalars) totals.push_back({name, "a scalar"});
  const Conditions in_2d{given("grid.y")};

  Keys keys;
  for (const std::string& name : names.measures) {
    const std::string table = "measure." + name + ".";
    keys.insert(
        keys.end(),
        {{table + "integral", Type::expression, "integrated over the domain"},
         {table + "mean", Type::expression, "the same, over the domain's area"},
         {table + "min", Type::expression, "its least value in any cell"},
         {table + "max", Type::expression, "its greatest"},
         {table + "probe", Type::expression, "interpolated between the nearest cells"},
         {.path = table + "at",
          .type = Type::reals,
          .summary = "the probe's x and y; in 1D, x will do",
          .applies = {given(table + "probe")},
          .required = true},
         {.path = table + "flux",
          .type = Type::choice,
          .summary = "the rate at which this total leaves through a side, diffusion included",
          .choices = totals},
         {.path = table + "side",
          .type = Type::choice,
          .summary = "the side of the flux",
          .applies = {given(table + "flux")},
          .required = true,
          .choices = {{"left", "at the least x"},
                      {"right", "at the greatest x"},
                      {"bottom", "at the least y", in_2d},
                      {"top", "at the greatest y", in_2d}}}});
  }
  return keys;
}

}  // namespace slipline
