// The entry point of the libtorch back end, and inference.
#include <ATen/Parallel.h>
#include <c10/core/InferenceMode.h>
#include <c10/core/StreamGuard.h>
#include <c10/core/impl/VirtualGuardImpl.h>
#include <dlfcn.h>
#include <torch/cuda.h>

#include <mutex>
#include <optional>

#include "absl/strings/str_cat.h"
#include "models/torch/learner.h"
#include "models/torch/transformer.h"

namespace lastmile {
namespace {

// Each worker has a stream of its own, so that their batches overlap on a GPU.
c10::Stream StreamOfThisThread(at::Device device) {
  thread_local std::optional<c10::Stream> stream;
  if (!stream || stream->device() != device) {
    stream = c10::impl::VirtualGuardImpl(device.type()).getStreamFromGlobalPool(device);
  }
  return *stream;
}

// These networks are too small to share among threads.
void UseOneThread() {
  thread_local bool done = false;
  if (!std::exchange(done, true)) at::init_num_threads();
}

// OpenBLAS built without threads gives wrong products when two threads call it at once.
std::unique_lock<std::mutex> LockUnsafeBlas() {
  static const auto kGetParallel =
      reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_parallel"));
  static std::mutex mutex;
  if (kGetParallel == nullptr || kGetParallel() != 0) return {};
  return std::unique_lock(mutex);
}

class TorchNetwork final : public Network {
 public:
  TorchNetwork(const Weights& weights, at::Device device) : network_(weights, device) {
    // The weights were sent on another stream than any worker's.
    if (device.is_cuda()) torch::cuda::synchronize(device.index());
  }

  absl::StatusOr<Scores> Score(Task task, absl::Span<const Row* const> rows) override {
    return Guarded([&]() -> absl::StatusOr<Scores> {
      UseOneThread();
      const std::unique_lock lock = LockUnsafeBlas();
      const c10::InferenceMode inference;
      c10::OptionalStreamGuard on_stream;
      if (network_.device().is_cuda())
        on_stream.reset_stream(StreamOfThisThread(network_.device()));
      // The copy back waits for this stream alone.
      const at::Tensor padded =
          (task == Task::kWeigh ? at::constant_pad_nd(network_.Weigh(rows).unsqueeze(1),
                                                      {0, kFactsPerPart / kFeatureCount - 1})
                                : network_.Forward(task, network_.Pad(rows)))
              .cpu()
              .contiguous();
      Scores scores;
      scores.reserve(rows.size());
      const float* values = padded.data_ptr<float>();
      for (const Row* row : rows) {
        scores.emplace_back(values, values + row->size());
        values += padded.size(1);
      }
      return scores;
    });
  }

 private:
  const Transformer network_;
};

class TorchBackend final : public Backend {
 public:
  TorchBackend() { at::set_num_threads(1); }

  absl::StatusOr<std::string> ChooseDevice(const std::string& wanted) override {
    if (wanted == "cpu") return wanted;
    return Guarded([&]() -> absl::StatusOr<std::string> {
      const auto count = static_cast<int>(torch::cuda::device_count());
      if (wanted == "auto") return count > 0 ? "cuda:0" : "cpu";
      const int index = std::max<int>(at::Device(wanted).index(), 0);
      if (index < count) return absl::StrCat("cuda:", index);
      return absl::FailedPreconditionError(absl::StrCat(
          "cannot use the device ", wanted, ": ",
          LASTMILE_TORCH_HAS_CUDA
              ? absl::StrCat("libtorch sees ", count, " GPUs")
              : "there is no GPU, as this lastmile was built with a libtorch that has no CUDA"));
    });
  }

  absl::StatusOr<std::unique_ptr<Network>> Load(const Weights& weights,
                                                const std::string& device) override {
    if (weights.tensors.empty()) return absl::InvalidArgumentError("the weights hold no tensors");
    return Guarded([&]() -> absl::StatusOr<std::unique_ptr<Network>> {
      UseOneThread();
      return std::make_unique<TorchNetwork>(weights, at::Device(device));
    });
  }

  absl::StatusOr<std::unique_ptr<Learner>> Train(const Weights& weights, const std::string& device,
                                                 const LearnerSettings& settings) override {
    return Guarded([&]() -> absl::StatusOr<std::unique_ptr<Learner>> {
      UseOneThread();
      return MakeLearner(weights, at::Device(device), settings);
    });
  }
};

}  // namespace
}  // namespace lastmile

// Never freed, as workers may still be using it while the process ends.
extern "C" [[gnu::visibility("default")]] lastmile::Backend* LastmileBackend() {
  static auto* const kBackend = new lastmile::TorchBackend();
  return kBackend;
}
