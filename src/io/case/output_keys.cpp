// The keys of `[output]`, `[measure]` and `[catalyst]`.
#include <fmt/format.h>

#include "io/case/key_groups.hpp"

namespace slipline {
namespace {

std::vector<Choice> field_choices(const OwnNames& names) {
  std::vector<Choice> choices =
      by_system([](const SystemEntry& system) { return system.all_fields(); });
  choices.push_back({"T", "", {system_has(Feature::temperature)}});
  const Names fields = names.fields();
  for (const Names* own : {&fields, &names.definitions}) {
    for (const std::string& name : *own) {
      std::erase_if(choices, [&](const Choice& choice) { return choice.name == name; });
      choices.push_back({name, ""});
      if (names.swirls && name == "w" && own == &fields) choices.back().needs = {swirls()};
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
  Names in_words;
  for (const SystemEntry& system : system_table()) {
    Names fields = system.has(Feature::typed_law) ? names.law : system.fields;
    if (system.has(Feature::materials))
      fields.insert(fields.end(), names.gases.begin(), names.gases.end());
    const auto swirl = std::ssize(fields);
    if (system.has(Feature::scalars))
      fields.insert(fields.end(), names.scalars.begin(), names.scalars.end());
    if (names.swirls) {
      Names with_swirl = fields;
      with_swirl.insert(with_swirl.begin() + swirl, "w");
      own_fields.push_back(
          {fmt::format("[{}]", join(with_swirl)), {system_is({system.name}), swirls()}});
    }
    own_fields.push_back({fmt::format("[{}]", join(fields)), {system_is({system.name})}});
    in_words.push_back(fmt::format(
        "{} for {}", system.fields.empty() ? "its variables" : join(system.fields), system.name));
  }
  const Conditions averages{given("output.average")};
  return {
      {.path = "output.times",
       .type = Type::reals,
       .summary = "the times of snapshots, besides those at the start and the end",
       .bounds = at_least(0)},
      {.path = "output.interval",
       .type = Type::real,
       .summary = "the simulated time between snapshots; without it, only the start and the end "
                  "are written",
       .applies = {absent("output.times")},
       .bounds = above(0)},
      {.path = "output.fields",
       .type = Type::choices,
       .summary = "the fields in a snapshot, which may include scalars and names from [define]; [] "
                  "writes none",
       .defaults = own_fields,
       .choices = field_choices(names),
       .default_in_words = join(in_words, "; ") + "; and w, every gas and every scalar"},
      choice(
          "output.precision", output(&OutputOptions::precision),
          "the floating-point precision of the fields in a snapshot",
          {{"double", "8 bytes a value"}, {"single", "4 bytes a value; checkpoints stay double"}}),
      {.path = "output.surfaces",
       .type = Type::choices,
       .summary = "the sides along which a snapshot holds the pressure, the shear and the fluxes, "
                  "as it does along every body",
       .applies = {system_has(Feature::no_slip), given("grid.y")},
       .choices = {{"left", ""}, {"right", ""}, {"bottom", ""}, {"top", ""}}},
      number("output.history_every", output(&OutputOptions::history_every),
             "write a row of history.csv every so many steps, and at the last", {}, {{"1"}},
             at_least(1), Type::integer),
      number("output.average.from", output(&OutputOptions::average_from),
             "the time at which averaging begins; the means go to average.h5", averages, {{"0"}},
             at_least(0)),
      {.path = "output.average.fields",
       .type = Type::choices,
       .summary = "the fields that are averaged, as in output.fields",
       .applies = averages,
       .required = true,
       .choices = field_choices(names)},
  };
}

Keys catalyst_keys(const OwnNames& names) {
  const Conditions wanted{given("catalyst")};
  return {
      {.path = "catalyst.fields",
       .type = Type::choices,
       .summary = "the fields that the shipped script `fields` draws, which may be any that "
                  "output.fields can list",
       .applies = wanted,
       .choices = field_choices(names),
       .default_in_words = "those of output.fields"},
      {.path = "catalyst.scripts",
       .type = Type::paths,
       .summary = "the Catalyst scripts to run: their files, or the names of shipped ones",
       .applies = wanted,
       .defaults = {{"['fields']"}}},
      number("catalyst.every_steps", into(&Problem::catalyst, &CatalystOptions::every_steps),
             "run the scripts every so many steps, and at the last", wanted, {{"1"}}, at_least(1),
             Type::integer),
  };
}

Keys measure_keys(const OwnNames& names) {
  if (names.measures.empty()) return {};
  std::vector<Choice> totals = by_system([](const SystemEntry& system) {
    const std::shared_ptr<const System> advanced = system.example();
    Names conserved;
    for (const Variable& variable : advanced->variables()) {
      if (variable.role != Role::coefficient) conserved.emplace_back(variable.conserved);
    }
    return conserved;
  });
  for (Choice& total : totals) total.summary = "the total of this name in history.csv";
  std::erase_if(totals, [&](const Choice& total) { return contains(names.scalars, total.name); });
  for (const std::string& name : names.law)
    totals.push_back({name + "_total", "the amount of the law's variable", {}, name});
  for (const std::string& name : names.scalars)
    totals.push_back({name, "the amount of the scalar"});
  for (const std::string& name : names.gases)
    totals.push_back({name + "_mass", "the mass of the gas"});
  if (names.swirls)
    totals.push_back({"angular_momentum", "the angular momentum about the axis", {swirls()}});
  const Conditions in_2d{given("grid.y")};
  Keys keys;
  for (const std::string& name : names.measures) {
    const std::string table = "measure." + name + ".";
    keys.insert(
        keys.end(),
        {{table + "integral", Type::expression, "a quantity to integrate over the domain"},
         {table + "mean", Type::expression, "a quantity to average over the domain"},
         {table + "min", Type::expression, "a quantity whose least value in any cell is wanted"},
         {table + "max", Type::expression, "a quantity whose greatest value in any cell is wanted"},
         {table + "probe", Type::expression, "a quantity to interpolate at one point"},
         {.path = table + "at",
          .type = Type::reals,
          .summary = "the x and y of the probe; in 1D, x alone will do",
          .applies = {given(table + "probe")},
          .required = true},
         {.path = table + "flux",
          .type = Type::choice,
          .summary = "a conserved quantity whose rate of outflow through a side is wanted, "
                     "diffusion included",
          .choices = totals},
         {.path = table + "side",
          .type = Type::choice,
          .summary = "the side through which the flux is measured",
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
