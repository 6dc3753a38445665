// The search against an empty gRPC call, its growth with length, and the models by batch size.
// Usage: lastmile_benchmark CASES... [--benchmark_...]
#include <benchmark/benchmark.h>

#include <iostream>

#include "absl/algorithm/container.h"
#include "absl/strings/str_format.h"
#include "cli/percentile.h"
#include "cli/requests.h"
#include "cli/server/client.h"
#include "engine/pack/language.h"
#include "service/api.h"

namespace lastmile {
namespace {

using Clock = std::chrono::steady_clock;

constexpr size_t kRowTokens = 32;

// Runs the steps in turn, and keeps the median of their times.
void Register(const std::string& name, double* median, const std::function<void(size_t)>& step) {
  benchmark::RegisterBenchmark(
      name.c_str(),
      [=](benchmark::State& state) {
        std::vector<double> times;
        while (state.KeepRunning()) {
          const Clock::time_point start = Clock::now();
          step(times.size());
          times.push_back(std::chrono::duration<double, std::micro>(Clock::now() - start).count());
        }
        absl::c_sort(times);
        state.counters["median_us"] = *median = Percentile(times, 50);
      })
      ->UseRealTime()
      ->Unit(benchmark::kMicrosecond);
}

// With one bracket missing from the middle.
Request LongFormula(int terms) {
  Request request;
  for (int i = 1; i <= terms; ++i) {
    absl::StrAppendFormat(&request.formula, "%sMAX(B%d,C%d*2%s", i == 1 ? "=" : "+", i, i,
                          i == terms / 2 ? "" : ")");
  }
  return request;
}

// Half of the symbols are variables, and half are the columns of one table.
Request AmongSymbols(const Language& language, uint32_t count) {
  Context context{{{"Stock", Symbol::kTable}, {"Weight", Symbol::kVariable, "number", 0}}, true};
  for (uint32_t i = 2; i < count; ++i) {
    const std::string name = absl::StrCat(i % 2 == 0 ? "var" : "Col", absl::Hex(i * 2654435761U));
    context.symbols.push_back({name, Symbol::kVariable, "text"});
    if (i % 2 == 1) context.symbols.back().owner = 0;
  }
  Request request;
  request.formula = R"(Sum(AddColumns(Filter(Stock, Weight > "5"), Half, Wieght / 2), Half))";
  request.indexed_context = IndexContext(language, std::move(context)).value();
  return request;
}

int Run(const std::vector<std::string>& files) {
  const auto catalog = Catalog::Load({"", /*models=*/false}, nullptr).value();
  const Language& excel = *catalog->Find("excel").value()->language;
  std::vector<std::pair<const Language*, Request>> cases;
  std::vector<std::pair<const Language*, Request>> valid;
  for (const std::string& file : files) {
    const std::vector<Case> read = ParseCases(ReadInput(file, "").value(), file, {}).value();
    for (const Case& each : read) {
      const Language& language = *catalog->Find(each.request.language()).value()->language;
      cases.emplace_back(&language, FromMessage(each.request, language).value());
      valid.push_back(cases.back());
      valid.back().second.formula = each.fixed[0];
    }
  }
  Metrics metrics;
  Dispatcher dispatcher({}, catalog, &metrics);
  const Tokens tokens("");
  const TlsIdentity tls({});
  const auto front = GrpcFront::Start({"127.0.0.1", 0}, {}, &dispatcher, &tokens, &tls).value();
  ClientFlags flags;
  flags.target = absl::StrCat("127.0.0.1:", front->port());
  const auto client = Client::Create(flags).value();

  std::map<std::string, double> medians;
  Register("EmptyGrpcCall", &medians["empty"],
           [&](size_t) { client->CheckHealth().IgnoreError(); });
  Register("Search", &medians["search"], [&](size_t i) {
    const auto& [language, request] = cases[i % cases.size()];
    Repair(*language, request).IgnoreError();
  });
  for (const int terms : {40, 400}) {
    Register(
        absl::StrCat("Terms/", terms), &medians[absl::StrCat("terms", terms)],
        [&excel, request = LongFormula(terms)](size_t) { Repair(excel, request).IgnoreError(); });
  }
  const Language& powerfx = *catalog->Find("powerfx").value()->language;
  for (const uint32_t symbols : {100, 10'000}) {
    Register(absl::StrCat("Symbols/", symbols), &medians[absl::StrCat("symbols", symbols)],
             [&powerfx, request = AmongSymbols(powerfx, symbols)](size_t) {
               Repair(powerfx, request).IgnoreError();
             });
  }
  // The right repairs are real formulas that are valid.
  for (const bool check : {false, true}) {
    Register(check ? "Valid/check" : "Valid/plain", &medians[check ? "checked" : "valid"],
             [&valid, check](size_t i) {
               auto [language, request] = valid[i % valid.size()];
               request.check = check;
               Repair(*language, std::move(request)).IgnoreError();
             });
  }

  Backend* backend = LoadBackend().value();
  const std::string device = backend->ChooseDevice("auto").value();
  const auto network = backend->Load(FindWeights(excel).value().value(), device).value();
  const Row row(kRowTokens);
  const std::vector<size_t> sizes = {1, 2, 4, 8, 16, 32, 64};
  for (const size_t size : sizes) {
    Register(absl::StrCat("Rows/", device, "/", size), &medians[absl::StrCat("rows", size)],
             [&network, rows = std::vector(size, &row)](size_t) {
               network->Score(Task::kLocate, rows).IgnoreError();
             });
  }
  benchmark::RunSpecifiedBenchmarks();
  std::cout << absl::StrFormat("a valid formula, checked: %.2f times the time\n",
                               medians["checked"] / medians["valid"]);
  std::cout << absl::StrFormat("a hundred times the symbols: %.1f times the time\n",
                               medians["symbols10000"] / medians["symbols100"]);

  std::cout << absl::StrFormat(
      "search / empty call: %.2f\nten times the length: %.1f times the time\nthroughput / single "
      "rows:",
      medians["search"] / medians["empty"], medians["terms400"] / medians["terms40"]);
  for (const size_t size : sizes) {
    std::cout << absl::StrFormat(
        " %d: %.2f", size,
        static_cast<double>(size) * medians["rows1"] / medians[absl::StrCat("rows", size)]);
  }
  std::cout << '\n';
  return 0;
}

}  // namespace
}  // namespace lastmile

int main(int count, char** arguments) {
  benchmark::Initialize(&count, arguments);
  if (count > 1) return lastmile::Run({arguments + 1, arguments + count});
  std::cerr << "usage: lastmile_benchmark CASES...\n";
  return 2;
}
