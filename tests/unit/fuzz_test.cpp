// Seeded mutations of good input. Each must be accepted, or refused with an Error; the sanitizers
// watch for anything else.
#include <random>

#include "app/run/check.hpp"
#include "io/case/face_list.hpp"
#include "io/case/keys.hpp"
#include "io/case/text_file.hpp"
#include "support.hpp"

namespace slipline::test {
namespace {

constexpr const char* rich_case = R"toml(title = "fuzz"
[equations]
system = "euler"
gravity = [0, "-g"]
[define]
g = 0.1
hot = "x < 1/6 + (y + 20*t) / sqrt(3)"
[grid.x]
range = [0, 4]
cells = 9
spacing = "mapped"
map = "s^2"
[grid.y]
faces = [0, 0.2, 0.5, 1]
[initial]
rho = "hot ? 8 : max(1.4, y)"
p = 1
[source]
energy = "sin(t)"
[boundary]
all = "outflow"
bottom = [{ type = "prescribed", where = "x < 1/6", u = 2 }, { type = "wall" }]
[time]
end = 0.2
wall_limit = "1-02:03:04"
[output]
times = [0.05, 0.1]
fields = ["rho", "mach"]
)toml";

class Mutator {
 public:
  std::size_t below(std::size_t n) { return dice_() % n; }

  std::string token() {
    static const Names tokens{"0",
                              "-1",
                              "1e308",
                              "1e-320",
                              "nan",
                              "inf",
                              "2.5",
                              "\"",
                              "'",
                              "[",
                              "]",
                              "{",
                              "}",
                              ",",
                              "=",
                              ".",
                              "\n",
                              "#",
                              "(",
                              ")",
                              "?",
                              ":",
                              "^",
                              "true",
                              "x",
                              "t",
                              "hot",
                              "[]",
                              "{}",
                              "\"\"",
                              "\xff",
                              "\\u0000",
                              "1D-3",
                              "nt",
                              "weno5",
                              "kappa",
                              "jst",
                              "wall",
                              "periodic",
                              "vorticity",
                              "incompressible",
                              "burgers",
                              "[1,2]",
                              "[[1]]",
                              "max()",
                              "1979-05-27",
                              "00:61:00",
                              "9223372036854775807",
                              std::string(1, '\0')};
    return tokens[below(tokens.size())];
  }

  std::string mutate(std::string text) {
    for (std::size_t edits = 1 + below(3); edits > 0; --edits) {
      const std::size_t at = below(text.size() + 1);
      const std::string inserted =
          below(4) == 0 ? text.substr(below(text.size() + 1), below(20)) : token();
      text.replace(at, below(3) == 0 ? below(8) : 0, below(5) == 0 ? "" : inserted);
    }
    return text;
  }

 private:
  std::mt19937 dice_{1};
};

/// Whether it was accepted. A small case also takes a step.
bool survives(const std::string& text, const Names& overrides) {
  try {
    Names notices;
    const Problem problem = make_case(decode_text(text, "fuzz", "fuzz", notices), overrides);
    EXPECT_EQ(make_case(problem.resolved).resolved, problem.resolved);
    probe_expressions(problem);
    if (problem.mesh.cells() < 1000) TimeLoop(self(), problem).step();
    return true;
  } catch (const Error& error) {
    EXPECT_EQ(std::string(error.what()).find('\n'), std::string::npos) << error.what();
    return false;
  }
}

TEST(Fuzz, CaseFiles) {
  Mutator fuzz;
  int accepted = 0;
  for (int trial = 0; trial < 1500; ++trial)
    accepted += survives(fuzz.mutate(rich_case), {}) ? 1 : 0;
  EXPECT_GT(accepted, 10);
}

TEST(Fuzz, Overrides) {
  Mutator fuzz;
  int accepted = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    Names overrides;
    for (std::size_t count = 1 + fuzz.below(2); count > 0; --count) {
      const std::string plain =
          case_keys()[fuzz.below(case_keys().size())].path + "=" + fuzz.token();
      overrides.push_back(fuzz.below(3) == 0 ? fuzz.mutate(plain) : plain);
    }
    accepted += survives(rich_case, overrides) ? 1 : 0;
  }
  EXPECT_GT(accepted, 10);
}

TEST(Fuzz, FaceLists) {
  const Names seeds{"x # faces\r\n-1, 0.0\t2.5D-1;\n.5 1e0\n",
                    "n = 3\nx = np.array([0, 0.1,\n0.5])", ",x (m)\n0,0.5\n1,1.5\n2,4\n"};
  Names notices;
  Mutator fuzz;
  for (int trial = 0; trial < 5000; ++trial) {
    refusal([&] {
      const std::vector<double> faces = parse_face_list(
          decode_text(fuzz.mutate(seeds.at(static_cast<std::size_t>(trial) % seeds.size())), "fuzz",
                      "fuzz", notices),
          "fuzz");
      EXPECT_EQ(std::ranges::adjacent_find(faces, std::greater_equal()), faces.end());
    });
  }
}

}  // namespace
}  // namespace slipline::test
